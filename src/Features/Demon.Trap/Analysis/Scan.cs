using MathNet.Numerics;

namespace Demon.Trap.Analysis;

internal static class Scan
{
    /// <summary>
    /// The minimum over a positive range, by a logarithmic grid and then ever finer steps. The misfits here are flat towards both ends
    /// and may be least at one, where the bracketing searches of MathNet throw.
    /// </summary>
    public static double Minimum(Func<double, double> function, double from, double to)
    {
        const int Points = 15;
        double[] grid = Generate.LogSpaced(Points, Math.Log10(from), Math.Log10(to));
        (double At, double Value) best = grid.Select(at => (at, function(at))).MinBy(point => point.Item2);
        for (double factor = Math.Sqrt(grid[1] / grid[0]); factor > 1.0005; factor = Math.Sqrt(factor))
        {
            foreach (double at in (double[])[best.At / factor, best.At * factor])
            {
                if (at >= from && at <= to && function(at) is var value && value < best.Value) best = (at, value);
            }
        }

        return best.At;
    }
}
