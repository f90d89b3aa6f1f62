using Demon.Physics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Demon.Trap.Analysis;

/// <summary>The feedback x₀ = −Saturation tanh(Gain v/Saturation). With an infinite saturation it is linear.</summary>
internal readonly record struct VelocityFeedback(double Gain, double Saturation = double.PositiveInfinity)
{
    public bool IsLinear => double.IsInfinity(Saturation);

    /// <summary>For the kernel, tanh feedback is a network of one unit.</summary>
    public Protocol Protocol => IsLinear ? Protocol.Linear(["v"], [-Gain]) : Protocol.Network(["v"], [1], [Gain / Saturation, -Saturation]);

    public double Trap(double velocity) => IsLinear ? -Gain * velocity : -Saturation * Math.Tanh(Gain * velocity / Saturation);
}

/// <summary>
/// A velocity protocol described by least squares over the readings that it met, each as often as it met it. The best line is x₀ = Offset −
/// Gain v, and the best tanh is linear if the data do not bend that way. Each R² is the fraction of the trap's variance that the fit
/// explains.
/// </summary>
internal sealed record VelocityFit(Estimate Gain, double Offset, double LinearR2, VelocityFeedback Tanh, double TanhR2)
{
    /// <summary>The least α₀·v_rms/A that counts as bending: there, tanh departs from its tangent by 0.1% at three times v_rms.</summary>
    private const double LeastBend = 0.02;

    /// <summary>Gives null if the trap never moves.</summary>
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
