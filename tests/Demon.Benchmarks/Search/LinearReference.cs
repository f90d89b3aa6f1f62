using Demon.Physics;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace Demon.Benchmarks.Search;

/// <summary>
/// The power of the best linear protocol, found without the product's search or its score: by Nelder and Mead's method from several starts,
/// on the exact theory. Under a limit of travel there is no theory, and it goes on with long simulations on one noise.
/// </summary>
internal static class LinearReference
{
    private const int Starts = 8;

    public static double Power(Apparatus apparatus, IReadOnlyList<Input> inputs)
    {
        var shape = new LinearShape(inputs);
        Apparatus unlimited = apparatus with { Travel = double.PositiveInfinity };
        double Exact(double[] gains) => LinearTheory.Solve(unlimited, new Protocol(shape, gains))?.Power ?? double.NaN;

        var random = new Random(1);
        double[] Start() => [.. inputs.Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, -2 * random.NextDouble()))];
        double[] best = Enumerable.Range(0, Starts).Select(_ => Climb(Exact, Climb(Exact, Start(), 300), 300)).MaxBy(Exact)!;
        if (double.IsPositiveInfinity(apparatus.Travel)) return Exact(best);

        // Random starts and the wide first steps cover protocols that jump between the limits, whose gains are much larger.
        long burnIn = 2 * BurnIn.ForSearch(apparatus, shape, measured: 0);
        Measurement Trial(double[] gains) =>
            new SteadyMeasurement(apparatus, new Protocol(shape, gains), events: 500_000, burnIn).Run(seed: 1, CancellationToken.None);
        Measurement first = Trial(best);
        bool byWork = first.WorkPowerError < first.PowerError;
        double Simulated(double[] gains) => byWork ? Trial(gains).WorkPower : Trial(gains).Power;
        double[][] starts = [best, [.. best.Select(gain => 10 * gain)], Start()];
        best = starts.Select(start => Climb(Simulated, start, evaluations: 50 * inputs.Count)).MaxBy(Simulated)!;
        Measurement last = Simulation.Measure(apparatus, new Protocol(shape, best), events: 30_000_000, seed: 2);
        return last.WorkPowerError < last.PowerError ? last.WorkPower : last.Power;
    }

    /// <returns>The best gains seen.</returns>
    private static double[] Climb(Func<double[], double> power, double[] start, int evaluations)
    {
        (double[] Gains, double Power) best = (start, double.NegativeInfinity);
        double Loss(Vector<double> point)
        {
            double[] gains = point.ToArray();
            double value = gains.All(double.IsFinite) ? power(gains) : double.NaN;
            if (value > best.Power) best = (gains, value);
            return double.IsFinite(value) ? -value : 1e9 * (1 + point.L2Norm());
        }

        var origin = Vector<double>.Build.DenseOfArray(start);
        try
        {
            NelderMeadSimplex.Minimum(ObjectiveFunction.Value(Loss), origin, 0.3 * origin.PointwiseAbs() + 0.02, 1e-12, evaluations);
        }
        catch (MaximumIterationsException)
        {
            // This is how the method says that its evaluations are spent.
        }

        return best.Gains;
    }
}
