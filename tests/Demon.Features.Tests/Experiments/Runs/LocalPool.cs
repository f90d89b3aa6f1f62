using Demon.Cluster;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Serilog.Core;

namespace Demon.Features.Tests.Experiments.Runs;

/// <summary>One pool in this process, for all the tests of a class.</summary>
public sealed class LocalPool : IAsyncLifetime
{
    private ComputePool? pool;

    public async Task InitializeAsync() =>
        pool = await ComputePool.StartAsync(
            new ComputePoolOptions(2), ScenarioTable.BuildEvaluator, () => ScenarioTable.Probe, Logger.None, CancellationToken.None);

    public async Task DisposeAsync() => await pool!.DisposeAsync();

    internal RunContext Context(CancellationToken interruption = default) => new(pool!, Logger.None, new Progress(), interruption);
}
