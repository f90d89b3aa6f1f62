using Demon.Cluster;
using Serilog;

namespace Demon.Experiments.Runs;

/// <summary>What all the trainings and measurements of one command share.</summary>
internal sealed record RunContext(ComputePool Pool, ILogger Log, Progress Progress, CancellationToken Interruption)
{
    public FileUpdates Files { get; } = new(Log);
}
