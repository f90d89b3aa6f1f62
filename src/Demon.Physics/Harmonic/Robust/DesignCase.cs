using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// What a <see cref="TrialFilter"/> is worth on one apparatus, as an integral over frequency, with its gradient. The merit is the power
/// less penalties for a thin margin and for a restless trap. The limit of travel counts as a <see cref="Clipping"/>.
/// <para>
/// Plant and filter are both stable. So the loop L is stable at its own gain, and at any lower one that clipping makes of it, if L never
/// meets the real axis from 1 on. A filter that does meet it has the merit −∞.
/// </para>
/// </summary>
internal sealed class DesignCase
{
    // L pays a penalty at each point that is nearer than this to that part of the axis.
    private const double Margin = 0.2;

    // The penalties, as shares of the power at stake: for a point at half the margin, and for a trap whose rms is 1 σ.
    private const double PriceOfMargin = 0.01;
    private const double PriceOfMotion = 1e-4;

    private readonly Sample[] samples;
    private readonly double travel;

    // These belong to the filter that was scored last.
    private readonly Complex[] response;
    private double limit = 3;
    private double gain = 1;
    private double distortion;
    private Sums sums;

    public DesignCase(Apparatus apparatus, Sensor sensor)
    {
        var plant = new PlantResponse(apparatus);
        Sample SampleAt((double T, double Weight) point)
        {
            plant.Tune(point.T);
            (Complex yield, double waste) = plant.Energy(sensor);
            double spectrum = plant.Spectrum(sensor, sensor).Real;
            return new(point.T, plant.Transfer(sensor), point.Weight * yield, point.Weight * spectrum, waste, point.Weight * waste);
        }

        samples = [.. IntegrationGrid.Of(apparatus).Select(SampleAt)];
        response = new Complex[samples.Length];
        travel = apparatus.Travel;
    }

    /// <summary>The power of the filter that was scored last, with no penalty.</summary>
    public double Power => sums.Power - distortion * sums.CostOfNoise;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Merit(TrialFilter filter, double atStake)
    {
        double penalty = 0;
        Complex last = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            response[i] = filter.At(samples[i].T);
            Complex loop = response[i] * samples[i].Transfer;
            bool crossesAxis = loop.Imaginary * last.Imaginary < 0;
            if (crossesAxis && (last.Real * loop.Imaginary - loop.Real * last.Imaginary) / (loop.Imaginary - last.Imaginary) >= 1)
                return double.NegativeInfinity;

            double square = Clearance(loop).Square();
            if (square < Margin * Margin) penalty += Squared(Margin / Math.Sqrt(square) - 1);
            last = loop;
        }

        if (!(last.Real < 1)) return double.NegativeInfinity;
        FindClipping();
        return Power - atStake * (PriceOfMargin * penalty + PriceOfMotion * sums.Variance);
    }

    /// <summary>Adds a share of the gradient of the merit that was computed last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(TrialFilter filter, double atStake, double share, Span<double> gradient)
    {
        // More variance of the trap has its price, adds distortion, and lowers the gain of the clipping.
        (double gainByVariance, double distortionByVariance) = SlopesOfClipping();
        double byVariance = -atStake * PriceOfMotion - distortionByVariance * sums.CostOfNoise;
        double byGain = sums.PowerByGain - distortion * sums.CostOfNoiseByGain + byVariance * sums.VarianceByGain;
        byVariance += byGain * gainByVariance / (1 - gainByVariance * sums.VarianceByGain);

        for (int i = 0; i < samples.Length; i++)
        {
            ref readonly Sample sample = ref samples[i];
            Complex loop = response[i] * sample.Transfer;
            Complex sensitivity = (1 - gain * loop).Inverse();
            Complex closed = gain * response[i] * sensitivity;
            Complex byClosed = sample.Yield + 2 * sample.Spectrum * (byVariance - sample.Waste) * Complex.Conjugate(closed);
            double noise = 2 * distortion * sample.WasteOfNoise * sensitivity.Square();
            Complex weight = gain * sensitivity * (byClosed * sensitivity - noise * sample.Transfer);

            Complex clearance = Clearance(loop);
            if (clearance.Square() < Margin * Margin)
            {
                double nearness = Margin / Math.Sqrt(clearance.Square());
                weight += 2 * atStake * PriceOfMargin * (nearness - 1) * nearness * clearance.Inverse() * sample.Transfer;
            }

            filter.AddGradient(sample.T, share * weight, gradient);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Squared(double x) => x * x;

    /// <summary>The way to L from the nearest point of the real axis from 1 on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Clearance(Complex loop) => new(loop.Real < 1 ? loop.Real - 1 : 0, loop.Imaginary);

    /// <summary>Finds the clipping whose gain leads to the very variance that makes it, by Newton's method from the last answer.</summary>
    private void FindClipping()
    {
        if (double.IsPositiveInfinity(travel))
        {
            sums = Integrate();
            return;
        }

        for (int i = 0; i < 30; i++)
        {
            var clipping = Clipping.At(limit);
            gain = clipping.Gain;
            distortion = travel * travel * clipping.Distortion;
            sums = Integrate();

            // This is the limit in standard deviations of what the filter asks for, and how it follows the limit that was assumed.
            double found = travel * gain / Math.Sqrt(sums.Variance);
            double gainByLimit = (Clipping.At(limit * 1.000001).Gain - gain) / (limit * 1e-6);
            double slope = found * (1 / gain - sums.VarianceByGain / (2 * sums.Variance)) * gainByLimit;
            double next = double.IsFinite(slope) ? limit + (found - limit) / Math.Max(1 - slope, 0.1) : Clipping.FarLimit;
            next = Math.Clamp(next, limit / 4, Clipping.FarLimit);
            if (Math.Abs(next - limit) < 1e-6 * limit) return;
            limit = next;
        }
    }

    private (double Gain, double Distortion) SlopesOfClipping()
    {
        if (double.IsPositiveInfinity(travel) || limit >= Clipping.FarLimit) return (0, 0);
        var here = Clipping.At(limit);
        var near = Clipping.At(limit * 1.00001);
        double change = near.Passed - here.Passed;
        return ((near.Gain - here.Gain) / (change * travel * travel), (near.Distortion - here.Distortion) / change);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Sums Integrate()
    {
        double power = 0, variance = 0, noise = 0, powerByGain = 0, varianceByGain = 0, noiseByGain = 0;
        for (int i = 0; i < samples.Length; i++)
        {
            ref readonly Sample sample = ref samples[i];
            Complex sensitivity = (1 - gain * response[i] * sample.Transfer).Inverse();
            Complex closed = gain * response[i] * sensitivity;
            Complex yield = closed * sample.Yield;
            double trap = closed.Square() * sample.Spectrum;
            double ofNoise = sample.WasteOfNoise * sensitivity.Square();
            power += yield.Real - trap * sample.Waste;
            variance += trap;
            noise += ofNoise;
            powerByGain += yield.RealTimes(sensitivity) - 2 * trap * sample.Waste * sensitivity.Real;
            varianceByGain += 2 * trap * sensitivity.Real;
            noiseByGain += 2 * ofNoise * (sensitivity.Real - 1);
        }

        return new Sums(power, variance, noise, powerByGain / gain, varianceByGain / gain, noiseByGain / gain);
    }

    /// <summary>The plant at one frequency. Yield, Spectrum and WasteOfNoise include the point's weight in an integral.</summary>
    private readonly record struct Sample(double T, Complex Transfer, Complex Yield, double Spectrum, double Waste, double WasteOfNoise);

    /// <summary>
    /// The power, the trap's variance, and the power that white noise of variance 1 in the trap costs. Then come their derivatives by the
    /// gain of the clipping.
    /// </summary>
    private readonly record struct Sums(
        double Power, double Variance, double CostOfNoise, double PowerByGain, double VarianceByGain, double CostOfNoiseByGain);
}
