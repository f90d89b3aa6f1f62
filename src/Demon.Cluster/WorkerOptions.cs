using Serilog;

namespace Demon.Cluster;

/// <summary>How a process works for a coordinator.</summary>
public sealed record WorkerOptions
{
    /// <summary>In seconds.</summary>
    internal const int DefaultPatience = 600;

    /// <summary>The coordinator's <c>HOST:PORT</c>, under any name that reaches it.</summary>
    public required string Join { get; init; }

    /// <summary>Compute threads, from 1 to 4,096; by default one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>Keys, and this worker's own addresses.</summary>
    public NetworkOptions Network { get; init; } = new();

    /// <summary>Whether to wait for the next run when one ends.</summary>
    public bool Stay { get; init; }

    /// <summary>
    /// How long to look for a coordinator, at the start or after losing one; by default ten minutes. <see cref="TimeSpan.MaxValue"/> is
    /// for ever.
    /// </summary>
    public TimeSpan GiveUpAfter { get; init; } = TimeSpan.FromSeconds(DefaultPatience);

    /// <summary>Where to say what happens; silent by default.</summary>
    public ILogger Log { get; init; } = Serilog.Core.Logger.None;
}
