using System.Collections.Concurrent;
using Demon.Cluster.Storage;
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
