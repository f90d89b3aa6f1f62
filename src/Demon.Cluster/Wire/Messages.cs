namespace Demon.Cluster.Wire;

/// <summary>All that a coordinator and a worker say to each other. No other type of ours is read from the network.</summary>
internal interface IWireMessage;

/// <summary>What a coordinator or a standby says of itself to whoever asks.</summary>
/// <param name="Leads">Whether it is the one that workers join.</param>
/// <param name="Uid">Its incarnation: after a restart it has another.</param>
/// <param name="Coordinators">Its own address, and then those of the others that it knows.</param>
/// <param name="Run">The identity of its run; null if it has no folder.</param>
/// <param name="Progress">The generations that its checkpoints hold.</param>
internal sealed record Greeting(bool Leads, int Uid, string[] Coordinators, string? Run, long Progress) : IWireMessage
{
    /// <summary>What a node says that only looks for a coordinator.</summary>
    public static Greeting OfClient => new(Leads: false, Uid: 0, Coordinators: [], Run: null, Progress: 0);
}

/// <summary>Who a worker is. Its shape is the same in every release, and the first two releases send it by itself.</summary>
internal sealed record Hello(string Version, string Name, int Threads) : IWireMessage;

/// <summary>A worker or a standby asks to join, again and again until it is answered.</summary>
/// <param name="Hello">Who it is.</param>
/// <param name="Fingerprint">Names its source code.</param>
/// <param name="IsStandby">Whether it asks for copies of the run in place of jobs.</param>
internal sealed record Application(Hello Hello, string Fingerprint, bool IsStandby = false) : IWireMessage
{
    public string Role => IsStandby ? "standby" : "worker";
}

/// <summary>The coordinator will not use this worker. Its shape is the same in every release.</summary>
internal sealed record Refusal(string Reason) : IWireMessage;

/// <summary>The coordinator is alive and has admitted this worker. If it is lost, the run may go on at one of these addresses.</summary>
internal sealed record Admitted(string[] Coordinators) : IWireMessage;

/// <summary>The coordinator lets the worker go: because the run has ended, or else to come back.</summary>
/// <param name="RunEnded">Whether the run has ended.</param>
/// <param name="Stopped">Whether the coordinator stops on purpose, so that no standby may take over.</param>
internal sealed record Closing(bool RunEnded, bool Stopped = false) : IWireMessage;

/// <summary>The worker is going, and will finish none of its jobs.</summary>
internal sealed record Leaving : IWireMessage;

/// <summary>Some genomes to evaluate on some consecutive segments.</summary>
/// <param name="Id">Names this lease: a job that is handed out again gets a new one.</param>
/// <param name="ObjectiveId">Names the objective for as long as the coordinator lives.</param>
/// <param name="Objective">Null if the worker has been sent it before.</param>
/// <param name="Genomes">Little-endian doubles; bytes cross the wire three times faster than numbers. None in a seeded job.</param>
/// <param name="Count">The number of genomes.</param>
/// <param name="Width">Numbers in one result.</param>
/// <param name="Key">The round's noise key.</param>
/// <param name="FirstSegment">The first segment.</param>
/// <param name="Segments">The number of segments.</param>
/// <param name="TimeLimit">Seconds after which the job counts as one that never returns.</param>
internal sealed record Job(
    long Id, int ObjectiveId, string? Objective, byte[] Genomes, int Count, int Width, ulong Key, int FirstSegment, int Segments,
    double TimeLimit) : IWireMessage
{
    /// <summary>How many threads share the job. The time limit is for each one's part, or for each of a user's scores.</summary>
    public int Parts { get; init; } = 1;

    /// <summary>Whether each genome is a call of its own, which may fail alone. Such a job has one part and one segment.</summary>
    public bool IsOfCalls { get; init; }

    /// <summary>The number of its first genome in the round.</summary>
    public int FirstGenome { get; init; }

    /// <summary>Names the round for as long as the coordinator lives.</summary>
    public long RecipeId { get; init; }

    /// <summary>The <see cref="Evolution.Rounds.Population.Recipe"/> of a seeded job; null if the worker has been sent it before.</summary>
    public byte[]? Recipe { get; init; }

    /// <summary>Whether the worker breeds the genomes from a recipe.</summary>
    public bool IsSeeded => Genomes.Length == 0;

    /// <summary>
    /// How many results the reply has for each genome. Segments must be added in their order, so only a job that has the first can add
    /// up its own.
    /// </summary>
    public static int ResultRows(int firstSegment, int segments) => firstSegment == 0 ? 1 : segments;

    /// <summary>Where a part begins, with the job's cells counted segment after segment.</summary>
    public int FirstCellOf(int part) => (int)((long)Segments * Count * part / Parts);
}

/// <summary>The job's results are no longer needed.</summary>
internal sealed record Revoke(long Id) : IWireMessage;

/// <summary>The end of a job. It frees one of the worker's slots, and so pulls the next job.</summary>
internal interface IJobReply : IWireMessage
{
    long Id { get; }
}

/// <summary>A job is complete.</summary>
/// <param name="Id">The job's.</param>
/// <param name="Results">The <see cref="Job.ResultRows"/> one after another, and within each genome after genome.</param>
/// <param name="Seconds">The time of all its parts together.</param>
internal sealed record JobDone(long Id, byte[] Results, double Seconds) : IJobReply
{
    /// <summary>How many of its last calls have no answer. A job of calls ends early at a failure, or once it has taken long.</summary>
    public int Unanswered { get; init; }

    /// <summary>Why the first of those calls failed; null if it was not begun.</summary>
    public string? Failure { get; init; }
}

internal sealed record JobFailed(long Id, string Reason) : IJobReply;

/// <summary>The job was revoked, or came without an objective or a recipe that the worker turned out not to have.</summary>
internal sealed record JobReturned(long Id, bool LacksObjective) : IJobReply;

/// <summary>A worker's heartbeat, which renews its leases.</summary>
/// <param name="Jobs">The jobs that it holds.</param>
/// <param name="Receiving">Whether work has arrived since the last beat; if so, a missing job may just be queued behind it.</param>
internal sealed record Heartbeat(long[] Jobs, bool Receiving) : IWireMessage;

/// <summary>A piece of a message that is too large for one frame.</summary>
internal sealed record Fragment(long Message, int Index, int Count, byte[] Bytes) : IWireMessage;
