using Demon.Reports.Figures;
using Demon.Trap.Analysis.Theorems;

namespace Demon.Trap.Report;

/// <summary>A theorem as one figure shows it among others.</summary>
internal sealed record NamedTheorem(string Label, Theorem Theorem);

/// <summary>The integral fluctuation theorems against the duration, and the distributions behind them.</summary>
internal static class TheoremFigures
{
    public const string HeatAverage = "⟨exp(Q/kT − τ/t_r)⟩";
    public const string EntropyAverage = "⟨exp(−ΔS/k_B)⟩";

    private const string Key = "Lines are the exact values, and bars are standard errors. An open marker is an average that a few rare " +
        "trajectories dominate. Such an average comes out too low, and cannot test the theorem.";

    public static Figure Averages(string name, string title, string average, params IReadOnlyList<NamedTheorem> theorems)
    {
        List<Series> data = [];
        List<Series> exact = [];
        foreach ((int i, (string label, Theorem theorem)) in theorems.Index())
        {
            Point[] Where(bool decided) => [.. theorem.Points.Where(p => p.Decided == decided).Select(p => p.Average.At(p.Tau))];
            Ink ink = Series.InkAt(i);
            data.Add(new(label, Mark.Dots, ink, Where(true)));
            data.Add(new($"{label}, undecided", Mark.Rings, ink, Where(false)) { InLegend = Where(true).Length == 0 });
            if (theorem.Points.All(p => p.Exact is null or 1)) continue;
            Point[] line = [.. theorem.Points.Select(p => new Point(p.Tau, p.Exact ?? double.NaN))];
            exact.Add(new($"{label}, exact", Mark.Line, ink, line) { InLegend = false });
        }

        bool wide = data.Concat(exact).SelectMany(series => series.Points).Any(point => point.Y is < 0.2 or > 5);
        return new(name, title, Key, new(Labels.Tau), new(average, Log: wide), [.. data, .. exact, Series.Level("theorem", 1)]);
    }

    public static Figure EffectiveSizes(string name, string title, IReadOnlyList<NamedTheorem> theorems) => new(
        name, title, "How many trajectories really count in each average: (Σw)²/Σw², where w is the quantity averaged.",
        new(Labels.Tau), new("effective trajectories", Log: true),
        [
            .. theorems.Select((named, i) => new Series(
                named.Label, Mark.JoinedDots, Series.InkAt(i), [.. named.Theorem.Points.Select(p => new Point(p.Tau, p.EffectiveSize))])),
            Series.Level("fewest that can test the theorem", theorems[0].Theorem.Points[0].LeastToDecide),
        ]);

    public static Figure Distributions(string name, string title, string caption, params IReadOnlyList<Series> series) => new(
        name, title, caption, new("Q/kT or ΔS/k_B"), Labels.DensityAxis("probability density", [.. series.Select(s => s.Points)]), series);

    public static Series Density(string label, Mark mark, Ink ink, Theorem theorem) => new(label, mark, ink, theorem.AtLongest.Outline());
}
