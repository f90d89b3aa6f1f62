using Demon.Cluster.Storage;
using Demon.Experiments.Runs;

namespace Demon.Reports.Watching;

/// <summary>The state of the command in a folder.</summary>
/// <param name="State">One word.</param>
/// <param name="Notice">What the reader should know or do about it; null if all is well.</param>
internal sealed record Condition(string State, string? Notice = null)
{
    public const string Running = "running";
    public const string Finished = "finished";

    /// <param name="owner">Who uses the folder.</param>
    /// <param name="status">The last status.json, if there is one.</param>
    /// <param name="finished">Whether the folder holds its final results.</param>
    /// <param name="resume">The command that would continue it.</param>
    public static Condition Of(Sighting owner, Status? status, bool finished, string resume)
    {
        string who = owner.Owner?.Process.ToString() ?? "its process";
        string silence = Progress.Duration(owner.Silence.TotalSeconds);
        return owner.Presence switch
        {
            Presence.Alive => OfLiving(owner, status),
            Presence.Silent => new("stalled", $"No sign of life from {who} for {silence}. It is suspended or cut off, or has died."),
            Presence.Dead or Presence.Absent when finished => new(Finished),
            Presence.Dead => new("died", $"The run has died: {who} ended without warning. Continue from its last checkpoint: {resume}"),
            Presence.Absent => new("stopped", $"The run has stopped before its end. Continue with: {resume}"),
            _ => throw new ArgumentOutOfRangeException(nameof(owner)),
        };
    }

    /// <summary>Whether a status comes from the process that uses the folder now.</summary>
    public static bool IsCurrent(Status? status, Sighting owner) =>
        owner.Presence is Presence.Alive or Presence.Silent && status is not null && status.Process == owner.Owner?.Process.ToString();

    private static Condition OfLiving(Sighting owner, Status? status)
    {
        if (owner.Owner?.Enclosing is not null)
            return new(Running, "This run is part of a sweep or a reproduction. Watch that folder to see the workers and the pace.");
        if (!IsCurrent(status, owner)) return new("starting");
        if (status!.Progress.RunsDone == status.Progress.Runs) return new("finishing");
        if (DateTimeOffset.UtcNow - status.Updated > FolderStatus.StaleAfter)
            return new("stalled", "The process lives, but has stopped reporting. The disk may be full.");
        return status.LacksWorkers() ? new("waiting", "No worker is at work. The run goes on as soon as one joins.") : new(Running);
    }
}
