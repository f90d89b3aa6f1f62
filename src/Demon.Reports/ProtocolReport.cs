using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Physics.Analysis;
using Demon.Physics.Analysis.Theorems;
using Demon.Reports.Explaining;
using Demon.Reports.Pages;

namespace Demon.Reports;

/// <summary>How far an analysis goes.</summary>
/// <param name="Events">In the trajectories behind the distributions.</param>
/// <param name="Sampling">Of the fluctuation theorems; null to leave them out.</param>
/// <param name="Cutoff">A cutoff Δ for the paper's law of work, in 1/ω₀; null for t_f.</param>
internal sealed record Depth(long Events, Sampling? Sampling = null, double? Cutoff = null);

/// <summary>The analysis of one measured protocol, as a page and as numbers.</summary>
internal sealed class ProtocolReport
{
    private readonly Experiment experiment;
    private readonly Result result;
    private readonly Depth depth;
    private readonly Sensitivity[] sensitivities;

    public ProtocolReport(Experiment experiment, Result result, Depth depth, ParallelOptions parallel)
    {
        (this.experiment, this.result, this.depth) = (experiment, result, depth);
        Explanation = !result.Stable ? null
            : Explanation.Of(experiment.Apparatus, experiment.Protocol, depth.Events, Noise, experiment.BurnIn, parallel.CancellationToken);
        sensitivities = Sensitivity.Of(
            experiment.Apparatus, experiment.Protocol, AnalysisNoise.Sensitivity(experiment.Seed), parallel, experiment.BurnIn);
        if (Explanation is not null && depth.Sampling is { } sampling)
            Theorems = TheoremStudy.Of(Explanation, AnalysisNoise.Theorems(sampling, experiment.Seed, parallel));
    }

    public Explanation? Explanation { get; }

    public TheoremStudy? Theorems { get; }

    /// <summary>Feedback events that the analysis simulated, burn-in included.</summary>
    public long Events => (Explanation?.Events ?? 0) + (Theorems?.Events ?? 0) + sensitivities.Sum(curve => curve.Events);

    /// <summary>The result's, and one more if the protocol passed its measurement but ran away in the analysis.</summary>
    public IReadOnlyList<string> Warnings => result.Stable && (Explanation is null || (depth.Sampling is not null && Theorems is null))
        ? [.. result.Warnings,
            "The protocol is unstable on other noise: a rare fluctuation makes it run away. Raise simulation.events to see it."]
        : result.Warnings;

    private ulong Noise => AnalysisNoise.Trajectory(experiment.Seed);

    /// <param name="name">What the user calls the protocol.</param>
    /// <param name="training">The section on the training that found it, if there was one.</param>
    public Page Page(string name, Section? training)
    {
        List<Section> sections = [SummarySections.Outcome(experiment, result with { Warnings = Warnings })];
        if (training is not null) sections.Add(training);
        if (Explanation is not null) sections.AddRange(MechanismSections.Of(Explanation, depth.Cutoff));
        else sections.Add(Runaway());
        if (Theorems is not null) sections.Add(TheoremSection.Of(Explanation!, Theorems, depth.Sampling!));
        sections.Add(SensitivitySection.Of(experiment, sensitivities));
        sections.Add(SummarySections.Setup(experiment));
        string more = depth.Sampling is null ? " For the fluctuation theorems, and each figure as SVG, PNG and CSV, run demon analyze." : "";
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
