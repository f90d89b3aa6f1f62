using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// Climbs a function by the BFGS method. Its line search only doubles and bisects (Lewis and Overton, 2013), so it copes with kinks and
/// with a value of −∞ beyond a border, which Math.NET's minimisers refuse.
/// </summary>
internal static class Ascent
{
    private const int MostTrials = 40;

    // The climb ends when so many steps together add less than the tolerance.
    private const int Patience = 12;

    /// <summary>The function gives its value and its gradient, and must be finite at the start.</summary>
    public static (double[] Point, double Value) Climb(
        Func<double[], (double Value, double[] Gradient)> function, double[] start, int mostSteps, double tolerance)
    {
        Probe At(Matrix point)
        {
            (double value, double[] gradient) = function(point.Entries);
            return new Probe(point, value, Matrix.Column(gradient));
        }

        Probe here = At(Matrix.Column(start));
        var identity = Matrix.Identity(start.Length);
        Matrix inverseCurvature = identity;
        List<double> values = [here.Value];
        while (values.Count <= mostSteps && (values.Count <= Patience || here.Value - values[^Patience] > tolerance))
        {
            if (Along(At, here, inverseCurvature * here.Gradient) is not { } next) break;
            Matrix step = next.Point - here.Point;
            Matrix change = here.Gradient - next.Gradient;
            double curvature = step.Dot(change);
            if (curvature > 0)
            {
                Matrix projection = identity - step * change.Transposed / curvature;
                inverseCurvature = projection.Around(inverseCurvature) + step * step.Transposed / curvature;
            }

            here = next;
            values.Add(here.Value);
        }

        return (here.Point.Entries, here.Value);
    }

    /// <summary>A higher point along a direction, where the slope has fallen if one can be found; null if none is higher.</summary>
    private static Probe? Along(Func<Matrix, Probe> at, Probe from, Matrix direction)
    {
        double slope = from.Gradient.Dot(direction);
        if (!(slope > 0)) return null;

        Probe? higher = null;
        double tooShort = 0;
        double tooLong = double.PositiveInfinity;
        double length = Math.Min(1, 2 / Math.Sqrt(direction.Dot(direction)));
        for (int trial = 0; trial < MostTrials; trial++)
        {
            Probe probe = at(from.Point + length * direction);
            if (!(probe.Value > from.Value + 1e-4 * length * slope))
            {
                tooLong = length;
            }
            else
            {
                higher = probe;
                if (probe.Gradient.Dot(direction) < 0.9 * slope) break;
                tooShort = length;
            }

            length = double.IsInfinity(tooLong) ? 2 * length : tooShort == 0 ? length / 4 : (tooShort + tooLong) / 2;
        }

        return higher;
    }

    private sealed record Probe(Matrix Point, double Value, Matrix Gradient);
}
