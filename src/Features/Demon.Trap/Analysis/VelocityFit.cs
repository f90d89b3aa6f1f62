using Demon.Physics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Demon.Trap.Analysis;

/// <summary>The feedback x₀ = −A·tanh(α₀v/A). With A infinite it is linear.</summary>
/// <param name="Gain">α₀: the slope at rest, with its sign reversed.</param>
/// <param name="Saturation">A: the farthest that the trap goes, in σ.</param>
internal readonly record struct VelocityFeedback(double Gain, double Saturation = double.PositiveInfinity)
{
    public bool IsLinear => double.IsInfinity(Saturation);

    /// <summary>For the kernel, tanh feedback is a network of one unit.</summary>
    public Protocol Protocol => IsLinear ? Protocol.Linear(["v"], [-Gain]) : Protocol.Network(["v"], [1], [Gain / Saturation, -Saturation]);

    public double Trap(double velocity) => IsLinear ? -Gain * velocity : -Saturation * Math.Tanh(Gain * velocity / Saturation);
}

/// <summary>A velocity protocol described by least squares over the readings that it met, each as often as it met it.</summary>
/// <param name="Gain">α₀ of the best straight line.</param>
/// <param name="Offset">Where that line puts the trap at rest. A constant shift has no effect on the dynamics.</param>
/// <param name="LinearR2">The fraction of the trap's variance that the line explains.</param>
/// <param name="Tanh">The best saturating feedback: linear, if the data do not bend that way.</param>
/// <param name="TanhR2">The fraction that it explains.</param>
internal sealed record VelocityFit(Estimate Gain, double Offset, double LinearR2, VelocityFeedback Tanh, double TanhR2)
{
    /// <summary>The least α₀·v_rms/A that counts as bending: there, tanh departs from its tangent by 0.1% at three times v_rms.</summary>
    private const double LeastBend = 0.02;

    /// <summary>Null if the trap never moves.</summary>
    public static VelocityFit? Of(Decisions decisions)
    {
        double[] v = decisions.Readings[0];
        double[] trap = decisions.Traps;
        if (!(trap.Variance() > 0 && v.Variance() > 0)) return null;
        (double offset, double slope, double linearR2) = Line(v, trap);
        double SlopeOfLane(int lane) => Line(Every(v, EventSnapshot.Lanes, lane), Every(trap, EventSnapshot.Lanes, lane)).Slope;
        double error = Estimate.Of(Enumerable.Range(0, EventSnapshot.Lanes).Select(SlopeOfLane)).Error;
        var gain = new Estimate(-slope, error);

        double rms = v.RootMeanSquare();
        double sharpness = BestSharpness(v, trap, rms);
        (_, double amplitude, double tanhR2) = Line(Bent(v, sharpness), trap);
        bool isStraight = sharpness * rms < LeastBend || tanhR2 <= linearR2;
        if (isStraight) return new VelocityFit(gain, offset, linearR2, new VelocityFeedback(-slope), linearR2);
        return new VelocityFit(gain, offset, linearR2, new VelocityFeedback(-amplitude * sharpness, Math.Abs(amplitude)), tanhR2);
    }

    /// <summary>The k of the best fit A tanh(k v). For a given k the amplitude is linear least squares, so only k is searched.</summary>
    private static double BestSharpness(double[] v, double[] trap, double rms)
    {
        const int Thinning = 7;
        double[] fewV = Every(v, Thinning, 0);
        double[] fewTraps = Every(trap, Thinning, 0);
        return Scan.Minimum(sharpness => -Line(Bent(fewV, sharpness), fewTraps).R2, LeastBend / 2 / rms, 100 / rms);
    }

    private static double[] Bent(double[] values, double sharpness) => Array.ConvertAll(values, value => Math.Tanh(sharpness * value));

    private static (double Offset, double Slope, double R2) Line(double[] x, double[] y)
    {
        if (x.Length < 2) return (double.NaN, double.NaN, double.NaN);
        (double offset, double slope) = Fit.Line(x, y);
        return (offset, slope, Math.Min(Math.Pow(Correlation.Pearson(x, y), 2), 1));
    }

    private static double[] Every(double[] values, int step, int start) =>
        [.. Enumerable.Range(0, (values.Length - start + step - 1) / step).Select(i => values[start + i * step])];
}
