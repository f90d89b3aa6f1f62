using System.Runtime.InteropServices;
using System.Text;

namespace Demon.Cluster.Storage;

/// <summary>Writes a file so that a crash, a power cut or a full disk leaves either the old content or the new.</summary>
internal static class AtomicFile
{
    public const string DraftSuffix = ".draft";

    public static void WriteText(string path, string text, bool flush = true) =>
        Write(path, stream => stream.Write(Encoding.UTF8.GetBytes(text)), flush);

    /// <param name="path">The file to create or replace.</param>
    /// <param name="write">Writes the content.</param>
    /// <param name="flush">False for a file that is not worth a wait for the disk. Readers still never see half of it.</param>
    /// <exception cref="FolderLostException">Another process has taken over the folder.</exception>
    /// <exception cref="IOException">The file could not be written; the message names it.</exception>
    public static void Write(string path, Action<Stream> write, bool flush = true)
    {
        FolderLock.RequireStillHeld(path);
        string draft = path + DraftSuffix;
        try
        {
            using (var stream = new FileStream(draft, FileMode.Create, FileAccess.Write, FileShare.Read))
            {
                write(stream);
                stream.Flush(flushToDisk: flush);
            }

            FolderLock.RequireStillHeld(path);
            File.Move(draft, path, overwrite: true);
            if (flush) FlushDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        }
        catch (Exception error) when (error is (IOException and not FolderLostException) or UnauthorizedAccessException)
        {
            // A new owner may have removed the draft, or be writing its own.
            FolderLock.RequireStillHeld(path);
            if (File.Exists(draft)) Discard(draft);
            throw new IOException(IsDiskFull(error)
                ? $"Cannot write {path}: the disk is full. What was saved before is intact; free some space and resume."
                : $"Cannot write {path}: {error.Message}", error);
        }
    }

    /// <summary>Creates a folder, unless it exists, so that it survives a power cut.</summary>
    public static void CreateDirectory(string directory)
    {
        if (Directory.Exists(directory)) return;
        string parent = new DirectoryInfo(directory).Parent!.FullName;
        CreateDirectory(parent);
        Directory.CreateDirectory(directory);
        FlushDirectory(parent);
    }

    /// <summary>Makes a new or renamed entry survive a power cut. Windows journals it by itself.</summary>
    public static void FlushDirectory(string directory)
    {
        if (OperatingSystem.IsWindows()) return;

        // .NET opens no directories. Some network file systems cannot flush one, and that is no reason to stop a run.
        int descriptor = Open(Encoding.UTF8.GetBytes(directory + '\0'), flags: 0);
        if (descriptor < 0) return;
        _ = Sync(descriptor);
        _ = Close(descriptor);
    }

    // ENOSPC, Linux's and macOS's EDQUOT, and Windows' ERROR_HANDLE_DISK_FULL and ERROR_DISK_FULL.
    private static bool IsDiskFull(Exception error) => (uint)error.HResult is 28 or 122 or 69 or 0x80070027 or 0x80070070;

    private static void Discard(string draft)
    {
        try
        {
            File.Delete(draft);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The first error is the one to report, and the next write replaces the draft.
        }
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);

    [DllImport("libc", EntryPoint = "fsync")]
    private static extern int Sync(int descriptor);

    [DllImport("libc", EntryPoint = "close")]
    private static extern int Close(int descriptor);
}
