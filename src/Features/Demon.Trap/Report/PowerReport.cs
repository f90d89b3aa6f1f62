using Demon.Evolution;
using Demon.Physics.Harmonic;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis;

namespace Demon.Trap.Report;

/// <summary>Explains protocols of steady power in a harmonic trap.</summary>
internal sealed class PowerReport() : ScenarioReport(PowerScenario.Instance)
{
    /// <summary>Enough for smooth distributions, in a small part of a second.</summary>
    private const long QuickEvents = 1_000_000;

    /// <summary>Enough to see which readings a protocol meets.</summary>
    private const long PictureEvents = 30_000;

    public override IAnalysis Analyse(Experiment experiment, Result result, AnalysisRequest? request, ParallelOptions parallel)
    {
        var power = (PowerExperiment)experiment;
        Depth depth = request is null ? new(Math.Min(power.Events, QuickEvents)) : new(power.Events, request.Sampling, request.Cutoff);
        return ProtocolReport.Simulate(power, (PowerResult)result, depth, parallel);
    }

    public override Section Training(Experiment experiment, IReadOnlyList<GenerationRecord> history, Result validated) =>
        LearningSection.Of((PowerExperiment)experiment, history, (PowerResult)validated);

    public override Figure Picture(Experiment experiment, CancellationToken cancellation)
    {
        var power = (PowerExperiment)experiment;
        ulong noise = AnalysisNoise.Trajectory(power.Seed);
        long burnIn = 4 * BurnIn.ForSearch(power.Apparatus, power.Shape, measured: 0);
        if (Explanation.Of(power.Apparatus, power.Protocol, PictureEvents, noise, burnIn, cancellation) is { } explanation)
            return ProtocolFigures.Rule(explanation);

        Trace runaway = EventStream.FromEquilibrium(power.Apparatus, power.Protocol, noise);
        return ProtocolFigures.Motion(runaway) with { Caption = "This protocol is unstable. Here is the start of one trajectory." };
    }
}
