using Demon.Evolution.Rounds;
using Demon.Experiments.Potentials;
using Demon.Experiments.Power;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Scenarios;

/// <summary>Every scenario, and the choice among them for a file or a job.</summary>
internal static class ScenarioTable
{
    private const string ProbeObjective = "the probes of all scenarios";

    /// <summary>The first that takes a file's settings reads it. Steady power takes any, so it stands last.</summary>
    public static IReadOnlyList<Scenario> All { get; } =
    [
        PotentialScenario.Instance,
        PowerScenario.Instance,
    ];

    /// <summary>The probes of all scenarios as one round, whose genome is not read.</summary>
    public static Round Probe
    {
        get
        {
            int width = All.SelectMany(scenario => scenario.Probes).Sum(probe => probe.Count * probe.Workload.Width);
            return new Round(new Workload(ProbeObjective, Segments: 1, width), Genomes: [0], Dimension: 1, Key: 0);
        }
    }

    public static Scenario For(RawSettings settings) => All.First(scenario => scenario.Takes(settings));

    /// <summary>What a worker runs for a <see cref="Workload.Objective"/>.</summary>
    public static IEvaluator BuildEvaluator(string objective)
    {
        if (objective == ProbeObjective) return new ProbeEvaluator();
        foreach (Scenario scenario in All)
        {
            if (scenario.TryGetJob(objective, out string? job)) return scenario.BuildEvaluator(job);
        }

        throw new InvalidOperationException("The job is for a kind of problem that this program does not have.");
    }

    private sealed class ProbeEvaluator : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            foreach (Round probe in All.SelectMany(scenario => scenario.Probes))
            {
                double[] answer = probe.Evaluate(BuildEvaluator(probe.Workload.Objective), cancellation);
                answer.CopyTo(results);
                results = results[answer.Length..];
            }
        }
    }
}
