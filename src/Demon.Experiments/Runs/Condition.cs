namespace Demon.Experiments.Runs;

/// <summary>What the command in a folder is doing.</summary>
internal enum Activity
{
    Starting,
    Running,
    Waiting,
    Standby,
    Finishing,
    Stalled,
    Finished,
    Stopped,
    Died,
}

/// <summary>The state of the command in a folder, as a <see cref="RunMonitor"/> found it.</summary>
/// <param name="Activity">What it is doing.</param>
/// <param name="Notice">What the reader should know or do about it; null if all is well.</param>
internal sealed record Condition(Activity Activity, string? Notice = null)
{
    /// <summary>The last status.json, whichever coordinator wrote it.</summary>
    public Status? Last { get; init; }

    /// <summary>The last status.json, if it comes from the process that uses the folder now.</summary>
    public Status? Current { get; init; }

    /// <summary>The present, for the age of a file. While the command lives, it is by the disk's clock.</summary>
    public DateTime Now { get; init; }

    /// <summary>The activity as a word in lower case.</summary>
    public string State => Activity.ToString().ToLowerInvariant();
}
