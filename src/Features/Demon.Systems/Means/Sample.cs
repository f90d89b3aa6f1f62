using System.Runtime.CompilerServices;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;

namespace Demon.Systems.Means;

/// <summary>
/// Sums over independent trajectories, in constant memory: how many stayed and how many escaped, each column, and the product of each
/// pair. The sums of several samples add up to those of one.
/// </summary>
internal sealed class Sample(Columns columns, double[] sums)
{
    private const int Lanes = Ensemble.Lanes;
    private const int FirstColumn = 2;

    public double Escaped => EscapedIn(sums);

    public double Trajectories => Stayed + Escaped;

    private double Stayed => sums[0];

    public static int WidthOf(Columns columns) => FirstColumn + columns.Count + columns.Pairs.Length;

    public static double EscapedIn(ReadOnlySpan<double> sums) => sums[1];

    /// <summary>Adds trajectories, whose values come as a row of lanes for each column.</summary>
    [MethodImpl(Compile.Loop)]
    public static void Add(Columns columns, ReadOnlySpan<double> values, Span<double> sums)
    {
        (int First, int Second)[] pairs = columns.Pairs;
        Span<double> totals = sums.Slice(FirstColumn, columns.Count);
        Span<double> products = sums.Slice(FirstColumn + columns.Count, pairs.Length);
        for (int lane = 0; lane < Lanes; lane++)
        {
            bool hasEscaped = !double.IsFinite(values[lane]);
            sums[hasEscaped ? 1 : 0]++;
            if (hasEscaped) continue;
            for (int column = 0; column < totals.Length; column++) totals[column] += values[column * Lanes + lane];
            for (int i = 0; i < pairs.Length; i++)
                products[i] += values[pairs[i].First * Lanes + lane] * values[pairs[i].Second * Lanes + lane];
        }
    }

    /// <summary>Gives a formula of the means. Its error follows from their covariance and its slopes.</summary>
    public Estimate Of(Term formula)
    {
        Term[] leaves = [.. Columns.LeavesOf(formula)];
        double[] means = [.. sums.Skip(FirstColumn).Take(columns.Count).Select(sum => sum / Stayed)];
        double[] values = columns.Interpreter([formula, .. leaves.Select(leaf => Algebra.Derivative(formula, leaf))]).All(means, []);
        var slopes = leaves.Select(columns.PlaceOf).Zip(values.Skip(1)).ToDictionary();
        double variance = 0;
        foreach ((int i, (int first, int second)) in columns.Pairs.Index())
        {
            if (!slopes.TryGetValue(first, out double firstSlope) || !slopes.TryGetValue(second, out double secondSlope)) continue;
            double covariance = sums[FirstColumn + columns.Count + i] / Stayed - means[first] * means[second];
            variance += (first == second ? 1 : 2) * firstSlope * secondSlope * covariance;
        }

        // Adding zero turns −0 into 0.
        return new Estimate(values[0] + 0.0, Math.Sqrt(Math.Max(0, variance) / (Stayed - 1)));
    }
}
