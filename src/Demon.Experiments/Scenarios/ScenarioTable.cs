using Demon.Evolution.Rounds;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Scenarios;

/// <summary>Every scenario, and the choice among them for a file or a job.</summary>
internal static class ScenarioTable
{
    private const string ProbeObjective = "the probes of all scenarios";

    private static IReadOnlyList<Scenario>? installed;

    /// <summary>The program sets this once as it starts, since no general project knows the scenarios.</summary>
    public static IReadOnlyList<Scenario> All
    {
        get => installed ?? throw new InvalidOperationException("The program has not installed its scenarios.");
        set => installed = value;
    }

    /// <summary>The probes of all scenarios as one round, whose genome is not read.</summary>
    public static Round Probe
    {
        get
        {
            int width = All.SelectMany(scenario => scenario.Probes).Sum(probe => probe.Count * probe.Workload.Width);
            return new Round(new Workload(ProbeObjective, Segments: 1, width), Genomes: [0], Dimension: 1, Key: 0);
        }
    }

    /// <summary>The scenario whose <see cref="Scenario.Section"/> the settings have, or else the one that needs none.</summary>
    /// <exception cref="BadInputException">The settings mix scenarios.</exception>
    public static Scenario For(RawSettings settings)
    {
        Scenario? named = settings.Settings
            .Select(setting => All.FirstOrDefault(scenario => scenario.Section?.Has(setting.Key) == true))
            .FirstOrDefault(scenario => scenario is not null);
        Scenario chosen = named ?? All.Single(scenario => scenario.Section is null);
        if (settings.Settings.FirstOrDefault(setting => !chosen.Accepts(setting)) is not { } foreign) return chosen;

        Scenario owner = All.First(scenario => scenario.Accepts(foreign));
        if (chosen.Section is null) throw foreign.Refusal($"needs {owner.Section!.Example}.");
        string cure = owner.Section?.Has(foreign.Key) == true ? "Remove one of the two sections." : "Remove it.";
        string section = settings.Settings.First(setting => chosen.Section.Has(setting.Key)).Key.Section;
        throw foreign.Refusal(
            $"has no meaning for {chosen.Description}, which [{section}] asks for. It is for {owner.Description}. {cure}");
    }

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
