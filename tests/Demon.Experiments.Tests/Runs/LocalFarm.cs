using Demon.Cluster;
using Demon.Experiments.Power;
using Demon.Experiments.Runs;
using Serilog.Core;

namespace Demon.Experiments.Tests.Runs;

/// <summary>One farm in this process, for all the tests of a class.</summary>
public sealed class LocalFarm : IAsyncLifetime
{
    private Farm? farm;

    public async Task InitializeAsync() =>
        farm = await Farm.StartAsync(
            new FarmOptions(2), PowerEvaluator.Parse, () => PowerEvaluator.Probe, Logger.None, CancellationToken.None);

    public async Task DisposeAsync() => await farm!.DisposeAsync();

    internal Workbench Bench(CancellationToken interruption = default) => new(farm!, Logger.None, new Progress(), interruption);
}
