using Demon.Evolution.Optimisers;
using Demon.Physics;
using Demon.Physics.Harmonic.Theory;
using MathNet.Numerics.Statistics;

namespace Demon.Benchmarks.Search;

/// <summary>
/// A protocol of x and the trap alone, built by hand, that beats every linear one. It rounds the trap to a grid and writes x into the
/// remainder; at the next event it reads x[-1] back from there, and applies the linear protocol of x, x[-1] and the trap.
/// </summary>
internal static class TrapAsMemory
{
    private const double Grid = 0.05, Range = 16;
    private const int Trajectories = 64, BurnIn = 10_000, Events = 2_000_000;

    public static Task RunAsync(string[] arguments)
    {
        var apparatus = new Apparatus();
        (double Heat, double Work, double XX)[] runs =
            [.. Enumerable.Range(0, Trajectories).Select(seed => Simulate(apparatus, (ulong)seed << 48))];
        static string Mean(IEnumerable<double> samples) =>
            $"{samples.Mean():0.000000} +/- {samples.StandardDeviation() / Math.Sqrt(Trajectories):0.000000}";
        Console.WriteLine(
            $"power {Mean(runs.Select(run => run.Heat))}, by summed work {Mean(runs.Select(run => run.Work))}, " +
            $"x_rms {Math.Sqrt(runs.Average(run => run.XX)):0.00}");
        return Task.CompletedTask;
    }

    private static double Rule(double x, double trap)
    {
        double before = (trap / Grid - Math.Round(trap / Grid)) * 2 * Range;
        double wanted = -38.1 * x + 39.8 * before - 0.725 * trap;
        double note = Math.Clamp(x / (2 * Range), -0.499, 0.499);
        return Grid * (Math.Round(wanted / Grid - note) + note);
    }

    private static (double Heat, double Work, double XX) Simulate(Apparatus apparatus, ulong seed)
    {
        var step = Propagator.Of(apparatus);
        (Matrix2 a, Matrix2 root, NormalStream random) = (step.A, step.S.Root, new NormalStream(seed));
        double x = 0, v = 0, trap = 0, heat = 0, work = 0, xx = 0;
        for (int n = -BurnIn; n < Events; n++)
        {
            if (n == 0) heat = work = xx = 0;
            double before = x - trap, y = x - (trap = Rule(x, trap)), first = random.Next(), second = random.Next();
            (heat, work, xx) = (heat + step.Heat(y * y, y * v, v * v), work + (before * before - y * y) / 2, xx + x * x);
            (x, v) = (trap + a.M11 * y + a.M12 * v + root.M11 * first, a.M21 * y + a.M22 * v + root.M21 * first + root.M22 * second);
        }

        return (heat / Events / apparatus.Interval, work / Events / apparatus.Interval, xx / Events);
    }
}
