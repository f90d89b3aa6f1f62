using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis;
using Demon.Trap.Analysis.Theorems;

namespace Demon.Trap.Report;

/// <summary>
/// How far an analysis goes. The distributions have so many events, and without a sampling the fluctuation theorems are left out. The
/// cutoff Δ of the paper's law of work is in 1/ω₀, and by default t_f.
/// </summary>
internal sealed record Depth(long Events, Sampling? Sampling = null, double? Cutoff = null);

/// <summary>The analysis of one measured protocol, as a page and as numbers.</summary>
internal sealed class ProtocolReport(PowerExperiment experiment, PowerResult result, Depth depth, Sensitivity[] sensitivities) : IAnalysis
{
    private const string NoTheorems =
        "The fluctuation theorems are not tested: a slow actuator moves between events, so the events do not tell the heat.";

    public Explanation? Explanation { get; private init; }

    public TheoremStudy? Theorems { get; private init; }

    /// <summary>Feedback events that the analysis simulated, burn-in included.</summary>
    public long Events => (Explanation?.Events ?? 0) + (Theorems?.Events ?? 0) + sensitivities.Sum(curve => curve.Events);

    /// <summary>The result's, and one more if the protocol passed its measurement but ran away in the analysis.</summary>
    public IReadOnlyList<string> Warnings => result.Stable && (Explanation is null || (TestsTheorems && Theorems is null))
        ? [.. result.Warnings,
            "The protocol is unstable on other noise: a rare fluctuation makes it run away. Raise simulation.events to see it."]
        : result.Warnings;

    public IEnumerable<string> Notes
    {
        get
        {
            if (depth.Cutoff is not null && Numbers.Cutoff is null)
                yield return "--cutoff has no effect: the paper's law is for damping by the velocity alone.";
            if (depth.Sampling is not null && !TestsTheorems) yield return NoTheorems;
        }
    }

    public object Fields => Numbers;

    public IEnumerable<(string Name, string Value)> Lines => Numbers is { Gain: { } gain, LinearR2: { } fit }
        ? [("gain", $"{NumberText.Rounded(gain, 4)} (R^2 = {NumberText.Rounded(fit)})")]
        : [];

    private AnalysisFields Numbers => new(this, depth.Cutoff);

    private bool TestsTheorems => depth.Sampling is not null && TheoremStudy.Applies(experiment.Apparatus);

    private ulong Noise => AnalysisNoise.Trajectory(experiment.Seed);

    public static ProtocolReport Simulate(PowerExperiment experiment, PowerResult result, Depth depth, ParallelOptions parallel)
    {
        Explanation? Explain() => Explanation.Of(
            experiment.Apparatus, experiment.Protocol, depth.Events, AnalysisNoise.Trajectory(experiment.Seed), experiment.BurnIn,
            parallel.CancellationToken);

        Explanation? explanation = null;
        Sensitivity[] curves = [];
        Parallel.Invoke(
            parallel,
            () => explanation = result.Stable ? Explain() : null,
            () => curves = Sensitivity.Of(
                experiment.Apparatus, experiment.Protocol, AnalysisNoise.Sensitivity(experiment.Seed), parallel, experiment.BurnIn));
        TheoremStudy? theorems = explanation is not null && depth.Sampling is { } sampling && TheoremStudy.Applies(experiment.Apparatus)
            ? TheoremStudy.Of(explanation, AnalysisNoise.Theorems(sampling, experiment.Seed, parallel))
            : null;
        return new ProtocolReport(experiment, result, depth, curves) { Explanation = explanation, Theorems = theorems };
    }

    public Page Page(string name, Section? training)
    {
        List<Section> sections = [SummarySections.Outcome(experiment, result with { Warnings = Warnings })];
        if (training is not null) sections.Add(training);
        if (Explanation is not null) sections.AddRange(MechanismSections.Of(Explanation, depth.Cutoff));
        else sections.Add(Runaway());
        if (Theorems is not null) sections.Add(TheoremSection.Of(Explanation!, Theorems, depth.Sampling!));
        else if (depth.Sampling is not null && !TestsTheorems) sections.Add(new("Fluctuation theorems") { Paragraphs = [NoTheorems] });
        if (LoopSection.Of(experiment, result) is { } loop) sections.Add(loop);
        sections.Add(SensitivitySection.Of(experiment, sensitivities));
        sections.Add(SummarySections.Setup(experiment));
        string more =
            depth.Sampling is null ? " For the fluctuation theorems, and each figure as SVG, PNG and CSV, run demon analyze." : "";
        return new(name, $"A Maxwell's demon: {SummarySections.Describe(experiment.Shape)}.{more}", sections);
    }

    private Section Runaway() => new("How it runs away")
    {
        Figures = [ProtocolFigures.Motion(EventStream.FromEquilibrium(experiment.Apparatus, experiment.Protocol, Noise)) with
        {
            Caption = "The start of one trajectory, from thermal equilibrium. A slow instability takes longer than this to show.",
        }],
    };
}
