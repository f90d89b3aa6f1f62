using Demon.Physics;
using Demon.Reports.Figures;
using Demon.Trap.Analysis;
using Demon.Trap.Analysis.Theorems;
using Demon.Trap.Report;
using static Demon.Reports.Notation;
using static Demon.Trap.Reproducing.ReproductionPlan;
using Generate = MathNet.Numerics.Generate;

namespace Demon.Trap.Reproducing;

/// <summary>The paper's figures, panel by panel, from our own trainings.</summary>
internal static class PaperFigures
{
    private static readonly (string Run, string Label)[] Protocols =
        [(Threshold, "threshold"), (Position, "network of x, x₀"), (Velocity, "network of v")];

    public static Figure[] One(Evidence evidence) => [Powers(evidence), PowerAgainstInterval(evidence)];

    /// <summary>The panels go row by row, as the paper prints it. A champion without a steady state has no panels.</summary>
    public static IEnumerable<Figure> Two(Evidence evidence)
    {
        (char Row, Func<Explanation, Figure> Draw)[] rows =
            [('a', ProtocolFigures.Rule), ('b', explanation => ProtocolFigures.Motion(explanation.Trace)), ('c', WorkFigures.WithMirror)];
        foreach ((char row, Func<Explanation, Figure> draw) in rows)
        {
            foreach ((string run, string label) in Protocols)
            {
                if (evidence.Explained(run) is not { } explanation) continue;
                Figure figure = draw(explanation);
                yield return figure with { Name = $"fig2{row}-{run}", Title = $"2({row}) {figure.Title}: {label}" };
            }
        }
    }

    public static Figure[] Three(Evidence evidence)
    {
        Explanation linear = evidence.Linear;
        Explanation? network = evidence.Explained(Velocity);
        double reach = linear.Energetics.Work.Distribution.Reach(WorkFigures.Tail);
        double interval = Evidence.Paper.Interval;
        VarianceGamma exact = linear.WorkLaw!.Value;
        VarianceGamma paper = linear.Damping!.Value.WorkLaw(Evidence.Paper.Step, linear.FittedCutoff!.Value);
        Point[] straight = WorkFigures.Density(linear.Energetics.Work.Distribution, reach);
        Point[] learnt = network is null ? [] : WorkFigures.Density(network.Energetics.Work.Distribution, reach);
        const string Net = "network of v";
        const string Line = "linear, α₀ = 7";
        const string Exact = "exact law, α₀ = 7";
        string cutoff = $"paper's law, Δ = {Number(linear.FittedCutoff.Value, 3)}";
        return
        [
            new("fig3a", "3(a) Work and the variance-gamma law",
                "The paper's law has its cutoff Δ (in 1/ω₀) fitted; the exact law has nothing to fit.",
                new(Labels.Work), Labels.DensityAxis(WorkFigures.DensityLabel, straight, learnt),
                [
                    new(Net, Mark.Dots, Ink.Grey, learnt), new(Line, Mark.Dots, Ink.Green, straight),
                    WorkFigures.Law(Exact, Mark.Line, Ink.Sky, exact, reach), WorkFigures.Law(cutoff, Mark.Dashed, Ink.Black, paper, reach),
                ]),
            WorkFigures.Asymmetry(linear) with
            {
                Name = "fig3b",
                Title = "3(b) Which events carry the power",
                Caption = "Events are sorted by the size of their work into 25 bins. Each point is the power that one bin contributes.",
                Series =
                [
                    .. network is null ? (Series[])[] : [WorkFigures.AsymmetryOf(Net, Ink.Grey, network)],
                    WorkFigures.AsymmetryOf(Line, Ink.Green, linear),
                    WorkFigures.AsymmetryOf(Exact, Mark.Line, exact, interval) with { Ink = Ink.Sky },
                    WorkFigures.AsymmetryOf(cutoff, Mark.Dashed, paper, interval),
                ],
            },
        ];
    }

    public static Figure[] Four(TheoremEvidence theorems)
    {
        NamedTheorem[] heat = [new("linear, α₀ = 7", theorems.Heat),
            .. theorems.TanhHeat is { } tanh ? [new("tanh fit of the network", tanh)] : (NamedTheorem[])[]];
        string paper = $"t_f = {Number(Evidence.Paper.Interval)}";
        string slow = $"t_f = {Number(TheoremEvidence.LongInterval)}";
        NamedTheorem[] weak = [new("continuous", theorems.Weak.Continuous), new(paper, theorems.Weak.AtPaper),
            new(slow, theorems.Weak.AtLong)];
        NamedTheorem[] strong = [new("continuous", theorems.Strong.Continuous), new(paper, theorems.Strong.AtPaper)];
        Series[] Pair(TheoremResult result, double gain, Ink ink) =>
        [
            TheoremFigures.Density($"Q, α₀ = {Number(gain)}", Mark.Dashed, ink, result.Heat),
            TheoremFigures.Density($"ΔS, α₀ = {Number(gain)}", Mark.Line, ink, result.Entropy!),
        ];
        return
        [
            TheoremFigures.Averages("fig4a", $"4(a) The theorem for heat at {paper}", TheoremFigures.HeatAverage, heat),
            TheoremFigures.Distributions("fig4b", "4(b) Heat and entropy production at equal pumping",
                $"Continuous feedback, for τ = {Number(TheoremEvidence.WeakDuration)}/ω₀ at the weak gain and " +
                $"{Number(TheoremEvidence.StrongDuration)}/ω₀ at the strong.",
                [.. Pair(theorems.EqualPumping.Weak, Evidence.WeakGain, Ink.Blue),
                    .. Pair(theorems.EqualPumping.Strong, Evidence.StrongGain, Ink.Vermilion)]),
            TheoremFigures.Averages("fig4c", "4(c) The theorem for entropy at α₀ = 0.1", TheoremFigures.EntropyAverage, weak),
            TheoremFigures.Averages("fig4d", "4(d) The theorem for entropy at α₀ = 6", TheoremFigures.EntropyAverage, strong),
            TheoremFigures.EffectiveSizes("fig4-samples", "Effective samples of panels (a), (c) and (d)",
            [
                heat[0] with { Label = "(a) linear" },
                .. weak.Select(named => named with { Label = $"(c) {named.Label}" }),
                .. strong.Select(named => named with { Label = $"(d) {named.Label}" }),
            ]),
        ];
    }

    private static Figure Powers(Evidence evidence)
    {
        // Side by side within each protocol's place, since the values nearly coincide.
        Point[] Each(double shift, Func<string, Estimate> power) =>
            [.. Protocols.Select((protocol, i) => power(protocol.Run).At(i + shift))];
        return new("fig1b", "1(b) Power of the three protocols",
            "Errors are smaller than the markers. Each champion is measured twice: with the exact dynamics, and with " +
            $"{Evidence.Euler.EulerSubsteps} Euler steps an interval.",
            new("protocol") { Categories = [.. Protocols.Select(protocol => protocol.Label)] }, new(Labels.Power, Min: 0, Max: 1.08),
            [
                new("exact step", Mark.Dots, Ink.Blue, Each(-0.15, run => evidence[run].Power)),
                new("Euler step", Mark.Dots, Ink.Orange, Each(0, evidence.EulerPower)),
                new("continuous, α₀ = 7", Mark.Rings, Ink.Green,
                    [new(2.15, new ColdDamping(Evidence.Paper.Quality, Evidence.PaperGain).Power)]),
                Series.Level("bound", 1),
            ]);
    }

    private static Figure PowerAgainstInterval(Evidence evidence)
    {
        Apparatus[] dense = [.. Generate.LogSpaced(60, Math.Log10(Intervals[0]), -1)
            .Concat(Generate.LinearSpaced(197, 0.1, Intervals[^1]).Skip(1))
            .Select(interval => Evidence.Paper with { Interval = interval })];
        Protocol readsVelocity = new VelocityFeedback(1).Protocol;
        return new("fig1c", "1(c) Power against the feedback interval",
            "A network of v is trained at each t_f. A linear protocol gives nothing when t_f is a whole number of half periods, " +
            "but works again in between.",
            new("feedback interval t_f (t_r)", Log: true), new(Labels.Power),
            [
                new("ceiling", Mark.Dashed, Ink.Black,
                    [.. dense.Select(apparatus => new Point(apparatus.Interval, Ceiling.Of(apparatus, readsVelocity)))]),
                new("best linear, exact", Mark.Line, Ink.Orange,
                    [.. dense.Select(apparatus => new Point(apparatus.Interval, BestDamping.For(apparatus).Power))]),
                new("trained network", Mark.Dots, Ink.Blue,
                    [.. Intervals.Select(interval => evidence[NameOf(interval)].Power.At(interval))]),
                Series.Level("bound", 1),
            ]);
    }
}
