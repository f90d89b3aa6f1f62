using Demon.Reports.Figures;
using Demon.Trap.Analysis;
using static Demon.Reports.Notation;

namespace Demon.Trap.Report;

/// <summary>The fluctuations of work and heat, event by event.</summary>
internal static class WorkFigures
{
    /// <summary>The share of events beyond the ends of a drawn distribution.</summary>
    public const double Tail = 1e-4;

    private const int BinsASide = 40;
    public const string DensityLabel = "P(W) (1/kT)";

    public static Figure WithMirror(Explanation explanation)
    {
        Distribution work = explanation.Energetics.Work.Distribution;
        Point[] points = Density(work, work.Reach(Tail));
        string still = work.AtZero > 1e-3 ? $" At {Number(100 * work.AtZero, 3)}% of events the trap stays put; they are not drawn." : "";
        return new("work", "Work of one feedback event",
            $"Extracted work is positive. The power comes from the gap between the distribution and its mirror image.{still}",
            new(Labels.Work), Labels.DensityAxis(DensityLabel, points),
            [new("P(W)", Mark.Dots, Ink.Blue, points),
                new("P(−W)", Mark.Dashed, Ink.Black, [.. points.Reverse().Select(p => new Point(-p.X, p.Y))])]);
    }

    /// <summary>The sampled work against the exact law and the paper's. The explanation must have one of them.</summary>
    public static Figure Laws(Explanation explanation, double? cutoff)
    {
        Distribution work = explanation.Energetics.Work.Distribution;
        double reach = work.Reach(Tail);
        Point[] points = Density(work, reach);
        List<Series> series = [new("simulated", Mark.Dots, Ink.Grey, points)];
        if (explanation.WorkLaw is { } exact) series.Add(Law("exact at this t_f", Mark.Line, Ink.Blue, exact, reach));
        if (explanation is { Damping: { } theory, FittedCutoff: { } fitted })
        {
            double step = explanation.Apparatus.Step, chosen = cutoff ?? step;
            series.Add(Law($"paper, fitted Δ = {Number(fitted, 3)}", Mark.Dashed, Ink.Vermilion, theory.WorkLaw(step, fitted), reach));
            series.Add(Law($"paper, Δ = {Number(chosen, 3)}", Mark.Dashed, Ink.Green, theory.WorkLaw(step, chosen), reach));
        }

        string whose = explanation.IsLinear ? "this linear protocol" : "the best linear fit";
        string paper = explanation.Damping is null ? "" : " The paper's law assumes continuous feedback, and needs a cutoff Δ (in 1/ω₀).";
        return new("variance-gamma", "The variance-gamma law",
            $"The work of {whose} is a product of two Gaussians, so its law is exactly variance-gamma, with nothing to fit.{paper}",
            new(Labels.Work), Labels.DensityAxis(DensityLabel, points), series);
    }

    public static Figure Asymmetry(Explanation explanation)
    {
        List<Series> series = [AsymmetryOf("simulated", Ink.Blue, explanation)];
        if (explanation.WorkLaw is { } law)
            series.Add(AsymmetryOf(
                explanation.IsLinear ? "exact" : "exact for the linear fit", Mark.Line, law, explanation.Apparatus.Interval));
        return new("asymmetry", "Which events carry the power",
            $"Events are sorted by the size of their work into {Energetics.AsymmetryBins} bins. Each point is the power that one bin " +
            $"contributes. Together they give {Number(explanation.Asymmetry.Sum(bin => bin.Value))} kT/t_r, and events beyond 10 kT " +
            "give the rest.",
            new("|W| (kT)", Min: 0, Max: Energetics.AsymmetryBins * Energetics.AsymmetryWidth), new("ΔW (kT/t_r)"), series);
    }

    /// <summary>Two panels, since W can be a hundred times as wide as the other two.</summary>
    public static Figure[] Conventions(Energetics energetics)
    {
        static Series Of(string label, Ink ink, Exchange exchange) =>
            new(label, Mark.JoinedDots, ink, exchange.Distribution.Outline());
        static Figure Panel(string name, string title, string caption, Series first, Series second) => new(
            name, title, caption, new("energy in one interval (kT)"),
            Labels.DensityAxis("probability density (1/kT)", first.Points, second.Points), [first, second]);
        Series cooling = Of("W_c", Ink.Vermilion, energetics.CoolingWork);
        return
        [
            Panel("conventions", "Work in both conventions", "In a steady state W and W_c have the same mean, but not the same spread.",
                Of("W", Ink.Blue, energetics.Work), cooling),
            Panel("heat", "Heat beside the work of cooling",
                "The heat is the same in both conventions. Its mean equals the mean work.",
                Of("heat Q", Ink.Green, energetics.Heat), cooling),
        ];
    }

    public static Point[] Density(Distribution distribution, double reach) => distribution.Density(reach, BinsASide).Points();

    public static Series Law(string label, Mark mark, Ink ink, VarianceGamma law, double reach) =>
        law.IsProper ? Series.Curve(label, mark, ink, -reach, reach, law.Density) : new(label, mark, ink, []);

    public static Series AsymmetryOf(string label, Ink ink, Explanation explanation) =>
        new(label, Mark.Dots, ink, [.. explanation.Asymmetry.Select((power, bin) => power.At(Edge(bin + 0.5)))]);

    public static Series AsymmetryOf(string label, Mark mark, VarianceGamma law, double interval) => new(label, mark, Ink.Black,
        [.. Enumerable.Range(0, Energetics.AsymmetryBins)
            .Select(bin => new Point(Edge(bin + 0.5), law.MeanWithin(Edge(bin), Edge(bin + 1)) / interval))]);

    private static double Edge(double bin) => bin * Energetics.AsymmetryWidth;
}
