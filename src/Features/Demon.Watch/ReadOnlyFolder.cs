using Microsoft.Win32.SafeHandles;

namespace Demon.Watch;

/// <summary>A folder that is only read, and only inside: no link in it is followed.</summary>
internal sealed class ReadOnlyFolder(string path)
{
    public string Root { get; } = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    /// <summary>
    /// Opens a full path within the root, or gives null if it is missing. The run may replace or delete it while it is open.
    /// </summary>
    /// <exception cref="IOException">The file is a link, or lies behind one.</exception>
    public SafeFileHandle? Open(string file)
    {
        for (string part = file; part.Length > Root.Length; part = Path.GetDirectoryName(part)!)
        {
            if (new FileInfo(part).LinkTarget is not null)
                throw new IOException($"{Path.GetRelativePath(Root, part)} is a link, and the page shows only what is in the folder.");
        }

        try
        {
            return File.OpenHandle(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }
}
