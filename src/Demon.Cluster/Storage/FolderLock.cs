using System.Collections.Concurrent;
using Serilog;

namespace Demon.Cluster.Storage;

/// <summary>
/// Keeps other processes out of a folder, by two means. A file lock ends with its process, however that ends, but many shared disks keep
/// locks to each machine. An <see cref="OwnerRecord"/> is seen from everywhere, but a silent owner may only be frozen: so every write
/// asks <see cref="RequireStillHeld"/> first.
/// </summary>
internal sealed class FolderLock : IDisposable
{
    /// <summary>The file stays behind: deleting it would let two processes lock two different files of this name.</summary>
    public const string FileName = ".lock";

    private const int Attempts = 5;

    // This process's records, by the full path of their folder.
    private static readonly ConcurrentDictionary<string, OwnerRecord> Held = new();

    private readonly FileStream file;
    private readonly OwnerRecord record;
    private readonly TaskCompletionSource released = new();

    private FolderLock(FileStream file, OwnerRecord record, bool needsHeartbeat)
    {
        this.file = file;
        this.record = record;
        Held[record.Folder] = record;

        // A thread of its own, because a busy thread pool would delay a timer.
        if (needsHeartbeat) new Thread(WriteHeartbeats) { IsBackground = true, Name = "demon folder heartbeat" }.Start();
    }

    /// <summary>
    /// Creates the folder if need be, and locks it. If its last owner died on another machine a moment ago, this waits for up to
    /// <see cref="OwnerWatch.SilenceLimit"/>, and tells <paramref name="log"/>.
    /// </summary>
    /// <exception cref="SetupException">Another process holds the folder, or it cannot be written.</exception>
    public static FolderLock Acquire(string directory, ILogger? log = null, CancellationToken cancellation = default)
    {
        string folder = FullPath(directory);
        RequireStillHeld(folder);
        OwnerRecord? enclosing = RecordsAbove(folder).LastOrDefault();
        FileStream? file = null;
        try
        {
            Directory.CreateDirectory(folder);
            file = LockFile(directory);
            OwnerRecord record = BecomeOwner(directory, enclosing, log, cancellation);
            return new FolderLock(file, record, needsHeartbeat: enclosing is null);
        }
        catch (Exception error)
        {
            file?.Dispose();
            if (error is not (IOException or UnauthorizedAccessException)) throw;
            throw new SetupException($"Cannot write in {directory}: {error.Message}", error);
        }
    }

    /// <summary>Whether a process uses the folder. It writes nothing.</summary>
    public static bool IsHeld(string directory)
    {
        try
        {
            return IsLocked(directory) || OwnerRecord.AllIn(FullPath(directory)).Any(record => new OwnerWatch(record).SeemsAlive());
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return false;
        }
    }

    /// <summary>Whether a process holds the file lock, as far as this machine can see. It writes nothing, and never waits.</summary>
    public static bool IsLocked(string directory)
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

    /// <summary>Call this before changing a file. It does nothing for a path outside the folders that this process has locked.</summary>
    /// <exception cref="FolderLostException">Another process has taken over a folder that holds <paramref name="path"/>.</exception>
    public static void RequireStillHeld(string path)
    {
        foreach (OwnerRecord record in RecordsAbove(FullPath(path)))
        {
            if (record.LastHeartbeat() is null) throw new FolderLostException(record.Folder);
        }
    }

    public void Dispose()
    {
        if (!released.TrySetResult()) return;
        Held.TryRemove(KeyValuePair.Create(record.Folder, record));
        try
        {
            record.Delete();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next owner finds that this process is gone.
        }

        file.Dispose();
    }

    private static string FullPath(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));

    /// <summary>This process's records in the folders that hold a path, from the innermost out.</summary>
    private static IEnumerable<OwnerRecord> RecordsAbove(string fullPath)
    {
        for (string? folder = Path.GetDirectoryName(fullPath); folder is not null; folder = Path.GetDirectoryName(folder))
        {
            if (Held.TryGetValue(folder, out OwnerRecord? record)) yield return record;
        }
    }

    private static FileStream LockFile(string directory)
    {
        // IsLocked takes the lock for an instant, and must not make a run fail.
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            try
            {
                return new FileStream(Path.Combine(directory, FileName), FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException error) when (IsConflict(error))
            {
                Thread.Sleep(20);
            }
        }

        throw InUse(directory, owner: null);
    }

    private static OwnerRecord BecomeOwner(string directory, OwnerRecord? enclosing, ILogger? log, CancellationToken cancellation)
    {
        string folder = FullPath(directory);
        for (int attempt = 0; attempt < Attempts; attempt++)
        {
            foreach (OwnerRecord other in OwnerRecord.AllIn(folder)) RemoveOnceGone(other, directory, log, cancellation);

            // Of two processes that come at once, at least one sees the other's record, and steps back.
            var own = OwnerRecord.Create(folder, enclosing);
            if (OwnerRecord.AllIn(folder).SequenceEqual([own])) return own;
            own.Delete();
            Thread.Sleep(Random.Shared.Next(10, 200));
        }

        throw InUse(directory, owner: null);
    }

    private static void RemoveOnceGone(OwnerRecord other, string directory, ILogger? log, CancellationToken cancellation)
    {
        var watch = new OwnerWatch(other);
        OwnerState state = watch.Wait(OwnerWatch.ShortestWatch, cancellation);
        if (state == OwnerState.Unknown)
        {
            log?.Information(
                "{Folder:l} was in use a moment ago, by {Owner:l}; waiting up to {Seconds} s to be sure that it has ended",
                directory, watch.Owner?.Process.ToString() ?? "another process", OwnerWatch.SilenceLimit.TotalSeconds);
            state = watch.Wait(OwnerWatch.SilenceLimit, cancellation);
        }

        if (state != OwnerState.Gone) throw InUse(directory, watch.Owner);
        other.Delete();
    }

    private static SetupException InUse(string directory, Owner? owner)
    {
        string who = owner is null ? "" : $" ({owner.Process})";
        return new SetupException($"Another process is using {directory}{who}. Wait for it, or choose another folder.");
    }

    // EWOULDBLOCK on Linux and on macOS, and Windows' ERROR_SHARING_VIOLATION.
    private static bool IsConflict(Exception error) => (uint)error.HResult is 11 or 35 or 0x80070020;

    private void WriteHeartbeats()
    {
        while (!released.Task.Wait(OwnerWatch.HeartbeatInterval)) record.WriteHeartbeat();
    }
}

/// <summary>This process may no longer write in a folder that it had locked.</summary>
internal sealed class FolderLostException(string folder) : IOException(
    $"This process no longer holds {folder}, and writes nothing more there. Another took the folder over while this one was " +
    "suspended or cut off, or the folder was moved or deleted. `demon status` shows whether the run goes on.");
