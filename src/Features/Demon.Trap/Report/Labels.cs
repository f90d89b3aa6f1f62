using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Trap.Analysis;

namespace Demon.Trap.Report;

/// <summary>The names and units that several figures share.</summary>
internal static class Labels
{
    public const string Power = "power (kT/t_r)";
    public const string Work = "work of one event, W (kT)";
    public const string Tau = "duration τ (1/ω₀)";
    public const string NewTrap = "new trap position x₀ (σ)";

    public static string Of(Input input) => $"{input} ({UnitOf(input)})";

    public static string UnitOf(Input input) => input.Sensor == Sensor.Velocity ? "σω₀" : "σ";

    /// <summary>NaN where there is no steady state.</summary>
    public static Estimate PowerEstimate(this PowerResult result) => new(result.Power ?? double.NaN, result.PowerError ?? double.NaN);

    public static string Text(this Estimate estimate) => Notation.WithError(estimate.Value, estimate.Error);

    public static Point At(this Estimate estimate, double x) => new(x, estimate.Value, estimate.Error);

    /// <summary>The bins that hold anything. An empty one is no measurement of a density.</summary>
    public static Point[] Points(this IEnumerable<Bin> bins) =>
        [.. bins.Where(bin => bin.Density.Value > 0).Select(bin => bin.Density.At(bin.Centre))];

    /// <summary>A density to draw as a curve: about sixty bins across the sample, wherever it lies, without its ragged ends.</summary>
    public static Point[] Outline(this Distribution sample)
    {
        const int Coarse = 40;
        double reach = sample.Reach(WorkFigures.Tail);
        static bool Sure(Bin bin) => bin.Density.Value > 3 * bin.Density.Error;
        int filled = Math.Max(sample.Density(reach, Coarse).Count(Sure), 1);
        return sample.Density(reach, Math.Clamp(Coarse * 60 / filled, Coarse, 400)).Where(Sure).Points();
    }

    /// <summary>A logarithmic axis that spans the data, however far a theory's tails fall below them.</summary>
    public static Axis DensityAxis(string label, params IEnumerable<Point>[] data)
    {
        double[] heights = [.. data.SelectMany(points => points).Select(point => point.Y).DefaultIfEmpty(1)];
        return new(label, Log: true, Math.Max(heights.Min() / 3, heights.Max() * 1e-8), heights.Max() * 3);
    }
}
