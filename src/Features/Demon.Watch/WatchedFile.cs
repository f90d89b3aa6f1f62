using Microsoft.Win32.SafeHandles;

namespace Demon.Watch;

/// <summary>What a file holds. It is read again only when it has changed.</summary>
internal sealed class WatchedFile<T>(ReadOnlyFolder folder, string path, Func<string, T> read)
    where T : class
{
    private (DateTime Written, long Length)? version;
    private T? content;
    private string? failure;

    /// <summary>Gives null if there is no such file. While the file stays the same, so does the object.</summary>
    /// <exception cref="BadInputException">The file is damaged. It is not read again until it changes.</exception>
    public T? Read()
    {
        if (Version() is not { } present) return null;
        if (present != version)
        {
            try
            {
                content = read(path);
                failure = null;
            }
            catch (Exception) when (!File.Exists(path))
            {
                return null;
            }
            catch (Exception error) when (error is not (IOException or UnauthorizedAccessException))
            {
                failure = (error as BadInputException ?? new DamagedFileException(path, error.Message)).Message;
            }

            version = present;
        }

        return failure is null ? content : throw new BadInputException(failure);
    }

    private (DateTime Written, long Length)? Version()
    {
        // NFS may answer a question about a path from its cache, but asks the server when a file is opened.
        using SafeFileHandle? file = folder.Open(path);
        return file is null ? null : (File.GetLastWriteTimeUtc(file), RandomAccess.GetLength(file));
    }
}
