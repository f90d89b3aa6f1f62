using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Trap;

namespace Demon.Features.Tests;

/// <summary>The calls that serve any scenario, for tests that know theirs to be steady power.</summary>
internal static class AsPower
{
    public static PowerExperiment LoadSource(string source, params IEnumerable<string> overrides) =>
        (PowerExperiment)Source.Load(source, overrides);

    public static async Task<PowerResult> MeasureAsync(Experiment experiment, RunContext context) =>
        (PowerResult)await Measuring.MeasureAsync(experiment, context);

    public static async Task<PowerResult> TrainAsync(RunFolder folder, Experiment experiment, RunContext context) =>
        (PowerResult)await Run.TrainOrResumeAsync(folder, experiment, context);

    public static PowerResult? ReadPowerResult(this RunFolder folder) => (PowerResult?)folder.ReadResult(PowerScenario.Instance);
}
