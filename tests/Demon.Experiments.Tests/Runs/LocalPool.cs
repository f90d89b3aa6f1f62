using Demon.Cluster;
using Demon.Experiments.Power;
using Demon.Experiments.Runs;
using Serilog.Core;

namespace Demon.Experiments.Tests.Runs;

/// <summary>One pool in this process, for all the tests of a class.</summary>
public sealed class LocalPool : IAsyncLifetime
{
    private ComputePool? pool;

    public async Task InitializeAsync() =>
        pool = await ComputePool.StartAsync(
            new ComputePoolOptions(2), PowerEvaluator.Parse, () => PowerEvaluator.Probe, Logger.None, CancellationToken.None);

    public async Task DisposeAsync() => await pool!.DisposeAsync();

    internal RunContext Bench(CancellationToken interruption = default) => new(pool!, Logger.None, new Progress(), interruption);
}
