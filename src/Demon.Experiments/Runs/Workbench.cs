using Demon.Cluster;
using Serilog;

namespace Demon.Experiments.Runs;

/// <summary>What all the trainings and measurements of one command share.</summary>
internal sealed record Workbench(Farm Farm, ILogger Log, Progress Progress, CancellationToken Interruption);
