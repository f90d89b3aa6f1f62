using System.Diagnostics;

namespace Demon.Cluster.Storage;

internal enum OwnerState
{
    Alive,

    /// <summary>Its last heartbeat is recent, but no new one has been seen yet.</summary>
    Unknown,
    Gone,
}

/// <summary>Finds out whether the process behind an <see cref="OwnerRecord"/> still uses the folder.</summary>
internal sealed class OwnerWatch
{
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(1);

    /// <summary>An owner on another machine counts as gone after this long without a heartbeat.</summary>
    public static readonly TimeSpan SilenceLimit = TimeSpan.FromSeconds(30);

    /// <summary>Even an old heartbeat is watched for this long, since the two machines' clocks may differ.</summary>
    public static readonly TimeSpan ShortestWatch = 3 * HeartbeatInterval;

    public static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private readonly Stopwatch watched = Stopwatch.StartNew();
    private readonly OwnerRecord record;
    private readonly OwnerRecord heartbeatRecord;
    private readonly DateTime? firstHeartbeat;

    public OwnerWatch(OwnerRecord record)
    {
        this.record = record;
        Owner = record.Read();
        heartbeatRecord = Owner?.Enclosing is { } enclosing ? new OwnerRecord(Path.Combine(record.Folder, enclosing)) : record;
        firstHeartbeat = heartbeatRecord.LastHeartbeat();
    }

    public Owner? Owner { get; }

    private bool HeartbeatIsRecent => DateTime.UtcNow - firstHeartbeat < SilenceLimit;

    /// <summary>For a reader who should not be kept waiting: a recent heartbeat counts as a sign of life.</summary>
    public bool SeemsAlive()
    {
        OwnerState state = Check();
        if (state == OwnerState.Unknown && HeartbeatIsRecent && Owner?.Process.IsVisibleFromHere != true) return true;
        return Wait(SilenceLimit, CancellationToken.None) != OwnerState.Gone;
    }

    /// <summary>Watches until the state is known, which it is by <see cref="SilenceLimit"/>, or until the time is up.</summary>
    public OwnerState Wait(TimeSpan limit, CancellationToken cancellation)
    {
        while (true)
        {
            bool timeIsUp = watched.Elapsed >= limit;
            OwnerState state = Check();
            if (state != OwnerState.Unknown || timeIsUp) return state;
            cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(PollInterval);
        }
    }

    private OwnerState Check()
    {
        // Read first: if this process is suspended here, that time must not count as the owner's silence.
        TimeSpan silence = watched.Elapsed;
        DateTime? heartbeat = heartbeatRecord.LastHeartbeat();
        if (heartbeat is null || Owner?.Process.WasRequeued == true) return OwnerState.Gone;

        bool visible = Owner?.Process.IsVisibleFromHere == true;
        if (visible && !Owner!.Process.IsRunning) return OwnerState.Gone;
        if (visible && Owner!.Folder == record.Folder) return OwnerState.Alive;
        if (heartbeat != firstHeartbeat) return OwnerState.Alive;

        // A running process of this machine that writes no heartbeat here uses another folder, of which this one is a copy.
        TimeSpan limit = visible || !HeartbeatIsRecent ? ShortestWatch : SilenceLimit;
        return silence >= limit ? OwnerState.Gone : OwnerState.Unknown;
    }
}
