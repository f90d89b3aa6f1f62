using System.Collections.Concurrent;
using Demon.Cluster.Storage;
using Microsoft.Win32.SafeHandles;
using Serilog;

namespace Demon.Experiments.Runs;

/// <summary>
/// Writes the files of a run that another program may hold open for a while. On Windows a spreadsheet does so, and the file can then not
/// be replaced.
/// </summary>
internal sealed class FileUpdates(ILogger log)
{
    private static readonly int[] PausesInMilliseconds = [20, 100];

    private readonly ConcurrentDictionary<string, bool> failing = new();

    /// <summary>For a file that the command cannot do without.</summary>
    /// <exception cref="IOException">Every attempt failed.</exception>
    public static void Write(string path, string text)
    {
        foreach (int pause in PausesInMilliseconds)
        {
            try
            {
                AtomicFile.WriteText(path, text);
                return;
            }
            catch (IOException error) when (error is not FolderLostException)
            {
                Thread.Sleep(pause);
            }
        }

        AtomicFile.WriteText(path, text);
    }

    /// <summary>Extends a file that still has the length at which it was left.</summary>
    /// <returns>False if it has not, or cannot be extended. It should then be written whole.</returns>
    public static bool TryAppend(string path, long length, byte[] bytes)
    {
        FolderLock.RequireStillHeld(path);
        try
        {
            using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
            if (RandomAccess.GetLength(file) != length) return false;
            RandomAccess.Write(file, bytes, length);
            RandomAccess.FlushToDisk(file);
            return true;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>For a file that can be made again later. A failure is a warning, given once until the file is written again.</summary>
    /// <returns>Whether the file was written.</returns>
    public bool TryWrite(string path, string text)
    {
        try
        {
            // Pauses would only slow a run whose file stays open.
            if (failing.ContainsKey(path)) AtomicFile.WriteText(path, text);
            else Write(path, text);
            failing.TryRemove(path, out _);
            return true;
        }
        catch (IOException error) when (error is not FolderLostException)
        {
            if (failing.TryAdd(path, true))
            {
                log.Warning(
                    "{Reason:l} Nothing is lost. If a program has the file open, close it; the next save or demon resume writes it.",
                    error.Message.TrimEnd('.') + ".");
            }

            return false;
        }
    }
}
