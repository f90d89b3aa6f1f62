using Demon.Evolution;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Benchmarks.Search;

/// <summary>The presets as they ship, on ten seeds. The figures do not depend on the machine.</summary>
internal static class TargetBenchmark
{
    private const int Seeds = 10;

    public static Task RunAsync(string[] overrides)
    {
        foreach (Target target in Target.All) Report(target, seed => target.Experiment(seed, overrides));
        Target threshold = Target.All[^1] with { Name = "threshold from [1, 1]" };
        Report(threshold, seed => threshold.Experiment(seed, overrides) with { Parameters = [1, 1] });
        return Task.CompletedTask;
    }

    private static void Report(Target target, Func<int, PowerExperiment> experimentOf)
    {
        Measurement[] runs = [.. Enumerable.Range(1, Seeds).AsParallel().Select(experimentOf).Select(experiment =>
        {
            PowerProblem problem = experiment.Problem();
            return Target.Finish(problem, new Training(problem, experiment.Search));
        })];
        double ceiling = Ceiling.Of(experimentOf(1).Apparatus, experimentOf(1).Shape);
        Console.WriteLine(
            $"{target.Name,-22} {runs.Count(target.IsReachedBy)}/{Seeds} reach {target.Power}: " +
            $"{runs.Min(run => run.Power):0.000000} to {runs.Max(run => run.Power):0.000000}, " +
            $"x_rms up to {runs.Max(run => run.XRms):0.00}, up to {runs.Max(run => run.Events):0.0e0} events, " +
            $"at most {runs.Max(run => (run.Power - ceiling) / run.PowerError):+0.0;-0.0} errors from the ceiling");
    }
}
