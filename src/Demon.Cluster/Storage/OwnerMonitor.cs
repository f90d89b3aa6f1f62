namespace Demon.Cluster.Storage;

internal enum Presence
{
    /// <summary>The last owner, if there was one, left in good order.</summary>
    Absent,
    Alive,

    /// <summary>No heartbeat has come since the watch began, and it is too early to tell why.</summary>
    Unknown,

    /// <summary>Its heartbeat has stopped, but it may only be suspended or cut off.</summary>
    Silent,

    /// <summary>It ended without removing its record.</summary>
    Dead,
}

/// <summary>A folder's owner at one moment.</summary>
/// <param name="Presence">Whether it lives.</param>
/// <param name="Owner">Null if there is none, or its record cannot be read.</param>
/// <param name="Silence">The time since its last heartbeat. While its presence is unknown, the time for which it has been watched.</param>
/// <param name="Heartbeat">The time of its last heartbeat by the disk's clock, which also dates the folder's other files.</param>
internal sealed record Sighting(Presence Presence, Owner? Owner = null, TimeSpan Silence = default, DateTime? Heartbeat = null);

/// <summary>
/// Follows the owners of a folder for as long as someone watches it, and never touches the lock. An owner on another machine is alive
/// only once its heartbeat has been seen to change, and silent only once it has been seen not to, so the machines' clocks may differ.
/// </summary>
internal sealed class OwnerMonitor(string folder, TimeProvider clock)
{
    /// <summary>A shorter silence is no more than a slow disk.</summary>
    public static readonly TimeSpan NoticeableSilence = 5 * OwnerWatch.HeartbeatInterval;

    private Beat? last;
    private DateTimeOffset lastLook;

    /// <summary>Looks until the owner's presence is known, or until it has been silent for this long.</summary>
    public Sighting Wait(TimeSpan longestSilence, CancellationToken cancellation)
    {
        while (true)
        {
            Sighting sighting = Look();
            if (sighting.Presence != Presence.Unknown || sighting.Silence >= longestSilence) return sighting;
            cancellation.ThrowIfCancellationRequested();
            Thread.Sleep(OwnerWatch.PollInterval);
        }
    }

    public Sighting Look()
    {
        // Read first: if this process is suspended here, that time must not count as the owner's silence.
        DateTimeOffset now = clock.GetUtcNow();
        bool isWatching = now - lastLook < NoticeableSilence;
        lastLook = now;

        // There are two records only for a moment, while one process takes over from another.
        OwnerRecord? record = OwnerRecord.AllIn(folder).MaxBy(candidate => candidate.LastHeartbeat());
        if (record is null) return new Sighting(Presence.Absent);

        Owner? owner = record.Read();
        OwnerRecord beating = owner?.Enclosing is { } enclosing ? new OwnerRecord(Path.Combine(folder, enclosing)) : record;
        if (beating.LastHeartbeat() is not { } heartbeat) return new Sighting(Presence.Absent);

        if (last?.Written != heartbeat) last = new Beat(heartbeat, now, isWatching);
        (Presence presence, TimeSpan silence) = Judge(owner, last, now);
        return new Sighting(presence, owner, silence, heartbeat);
    }

    private (Presence Presence, TimeSpan Silence) Judge(Owner? owner, Beat beat, DateTimeOffset now)
    {
        TimeSpan silence = now - beat.FirstSeen;
        bool visible = owner?.Process.IsVisibleFromHere == true;
        if (visible && !owner!.Process.IsRunning) return (Presence.Dead, silence);

        bool knownToExist = visible && owner!.Folder == folder;
        TimeSpan ageByClocks = now - beat.Written;
        if (silence < NoticeableSilence)
        {
            bool alive = beat.WasSeenToCome || (knownToExist && ageByClocks.Duration() < NoticeableSilence);
            return (alive ? Presence.Alive : Presence.Unknown, silence);
        }

        if (!beat.WasSeenToCome)
        {
            // The silence is certain, and only the clocks can tell when it began. A date in the future shows that they cannot.
            if (ageByClocks >= silence) silence = ageByClocks;
            else if (!knownToExist && silence < OwnerWatch.SilenceLimit) return (Presence.Unknown, silence);
        }

        return (knownToExist || silence < OwnerWatch.SilenceLimit ? Presence.Silent : Presence.Dead, silence);
    }

    /// <param name="Written">By the disk's clock.</param>
    /// <param name="FirstSeen">By this machine's.</param>
    /// <param name="WasSeenToCome">Whether a look just before that had not found it.</param>
    private sealed record Beat(DateTime Written, DateTimeOffset FirstSeen, bool WasSeenToCome);
}
