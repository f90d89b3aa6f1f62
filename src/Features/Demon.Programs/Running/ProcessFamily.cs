using System.Collections;
using System.Collections.Concurrent;

namespace Demon.Programs.Running;

/// <summary>
/// Starts processes, and sees to it that none outlives the command. Each is ended with its process group. On Linux a guard also finds
/// those that have left their group, by a mark in their environment. It acts when its input closes, so it acts even if demon is killed.
/// </summary>
internal sealed class ProcessFamily : IDisposable
{
    // This fixed text is the only one that a shell ever sees. Its arguments are the mark and the folder of scratch folders.
    private const string GuardScript =
        """
        exec >/dev/null 2>&1
        trap '' HUP INT TERM USR1 USR2
        read -r _
        for round in 1 2 3 4 5; do
          marked=$(grep -lF "$1" /proc/[0-9]*/environ | cut -d/ -f3)
          [ -n "$marked" ] || break
          for id in $marked; do kill -s KILL -- "-$id" "$id"; done
        done
        rm -rf -- "$2"
        """;

    private const int WaitMilliseconds = 50;

    private readonly ConcurrentDictionary<ChildProcess, bool> running = new();
    private readonly ReaderWriterLockSlim starting = new();
    private readonly string scratch = Directory.CreateTempSubdirectory("demon-").FullName;
    private readonly string[] environment;
    private readonly ChildProcess guard;
    private bool isClosed;
    private long folders;

    public ProcessFamily()
    {
        Posix.KeepExitCodes();
        string mark = $"DEMON_RUN_{Environment.ProcessId}_{Random.Shared.NextInt64():X}=1";
        string[] inherited = [.. Environment.GetEnvironmentVariables().Cast<DictionaryEntry>().Select(pair => $"{pair.Key}={pair.Value}")];
        environment = [.. inherited, mark];
        guard = new ChildProcess(["/bin/sh", "-c", GuardScript, "demon-guard", mark, scratch], folder: "/", inherited);
    }

    /// <exception cref="OperationCanceledException">The command is ending.</exception>
    public ChildProcess Start(string[] command, string folder)
    {
        starting.EnterReadLock();
        try
        {
            if (isClosed) throw new OperationCanceledException();
            var process = new ChildProcess(command, folder, environment);
            running[process] = true;
            return process;
        }
        finally
        {
            starting.ExitReadLock();
        }
    }

    public void End(ChildProcess process)
    {
        running.TryRemove(process, out _);
        process.Dispose();
    }

    /// <summary>Makes an empty folder, which is removed at the latest with the family.</summary>
    public DirectoryInfo NewScratch() => Directory.CreateDirectory(Path.Combine(scratch, $"{Interlocked.Increment(ref folders)}"));

    public void Dispose()
    {
        starting.EnterWriteLock();
        isClosed = true;
        starting.ExitWriteLock();

        foreach (ChildProcess process in running.Keys) process.Kill();
        guard.CloseInput();
        while (!guard.HasEnded) guard.Serve(WaitMilliseconds);
        guard.Dispose();
    }
}
