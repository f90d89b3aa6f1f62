namespace Demon.Cluster.Storage;

internal enum Presence
{
    /// <summary>The last owner, if there was one, left in good order.</summary>
    Absent,
    Alive,

    /// <summary>Its heartbeat has stopped, but it may only be suspended or cut off.</summary>
    Silent,

    /// <summary>It ended without removing its record.</summary>
    Dead,
}

/// <summary>A folder's owner at one moment.</summary>
/// <param name="Presence">Whether it lives.</param>
/// <param name="Owner">Null if there is none, or its record cannot be read.</param>
/// <param name="Silence">The time since its last heartbeat.</param>
internal sealed record Sighting(Presence Presence, Owner? Owner = null, TimeSpan Silence = default);

/// <summary>
/// Follows the owners of a folder for as long as someone watches it. Unlike <see cref="FolderLock.IsHeld"/>, it never waits and never
/// touches the lock. It times a silence by its own clock, so the machines' clocks may differ.
/// </summary>
internal sealed class OwnerMonitor(string folder, TimeProvider clock)
{
    /// <summary>A shorter silence is no more than a slow disk.</summary>
    private static readonly TimeSpan NoticeableSilence = 5 * OwnerWatch.HeartbeatInterval;

    private (DateTime Heartbeat, DateTimeOffset Seen)? last;
    private DateTimeOffset lastLook;

    public Sighting Look()
    {
        // There are two records only for a moment, while one process takes over from another.
        OwnerRecord? record = OwnerRecord.AllIn(folder).MaxBy(candidate => candidate.LastHeartbeat());
        if (record is null) return new Sighting(Presence.Absent);

        Owner? owner = record.Read();
        OwnerRecord beating = owner?.Enclosing is { } enclosing ? new OwnerRecord(Path.Combine(folder, enclosing)) : record;
        if (beating.LastHeartbeat() is not { } heartbeat) return new Sighting(Presence.Absent);

        TimeSpan silence = SilenceSince(heartbeat);
        return new Sighting(Judge(owner, silence), owner, silence);
    }

    private Presence Judge(Owner? owner, TimeSpan silence)
    {
        bool visible = owner?.Process.IsVisibleFromHere == true;
        if (visible && !owner!.Process.IsRunning) return Presence.Dead;
        if (silence < NoticeableSilence) return Presence.Alive;

        bool knownToExist = visible && owner!.Folder == folder;
        return knownToExist || silence < OwnerWatch.SilenceLimit ? Presence.Silent : Presence.Dead;
    }

    private TimeSpan SilenceSince(DateTime heartbeat)
    {
        DateTimeOffset now = clock.GetUtcNow();
        if (last?.Heartbeat != heartbeat)
        {
            // A heartbeat that came while nobody looked can be dated only by the disk's clock.
            bool justCame = now - lastLook < NoticeableSilence || heartbeat > now;
            last = (heartbeat, justCame ? now : heartbeat);
        }

        lastLook = now;
        return now - last.Value.Seen;
    }
}
