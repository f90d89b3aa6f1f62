namespace Demon.Cluster.Storage;

/// <summary>
/// Keeps other processes out of a folder. The operating system holds the lock, so it ends with the process, however that ends.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    /// <summary>The file stays behind: deleting it would let two processes lock two different files of this name.</summary>
    public const string FileName = ".lock";

    private readonly FileStream file;

    private FolderLock(FileStream file) => this.file = file;

    /// <summary>Creates the folder if need be, and locks it.</summary>
    /// <exception cref="SetupException">Another process holds the folder, or it cannot be written.</exception>
    public static FolderLock Acquire(string directory)
    {
        // IsHeld takes the lock for an instant, and must not make a run fail.
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                Directory.CreateDirectory(directory);
                return new FolderLock(
                    new FileStream(Path.Combine(directory, FileName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None));
            }
            catch (IOException error) when (IsConflict(error))
            {
                if (attempt == 5) throw new SetupException($"Another process is using {directory}. Wait for it, or choose another folder.");
                Thread.Sleep(20);
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                throw new SetupException($"Cannot write in {directory}: {error.Message}", error);
            }
        }
    }

    public static bool IsHeld(string directory)
    {
        try
        {
            new FileStream(Path.Combine(directory, FileName), FileMode.Open, FileAccess.Read, FileShare.Read).Dispose();
            return false;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return IsConflict(error);
        }
    }

    public void Dispose() => file.Dispose();

    // EWOULDBLOCK on Linux and on macOS, and Windows' ERROR_SHARING_VIOLATION.
    private static bool IsConflict(Exception error) => (uint)error.HResult is 11 or 35 or 0x80070020;
}
