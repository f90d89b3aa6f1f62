using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// The sampled apparatus at one frequency at a time, which <see cref="Tune"/> sets. Readings are as the protocol gets them: with the gain,
/// the delay and the noise. A spectrum has the variance as its mean over all frequencies. One thread at a time.
/// </summary>
internal sealed class PlantResponse
{
    private readonly Apparatus apparatus;
    private readonly LinearPlant plant;
    private readonly int size;

    // A reading is ofState s + ofTrap x₀ + a kick, which has a covariance with the plant's kick and one with the other reading's.
    private readonly Matrix ofState;
    private readonly Matrix ofTrap;
    private readonly Matrix withKick;
    private readonly Matrix withReading;

    // (z − Transition)⁻¹, and ofState times it.
    private readonly Complex[] resolvent;
    private readonly Complex[] seen;
    private Complex lag;

    public PlantResponse(Apparatus apparatus)
    {
        this.apparatus = apparatus;
        (LinearPlant before, LinearPlant after, plant) = LinearPlant.AroundReading(apparatus);
        size = plant.Size;
        ofState = plant.Readout * before.Transition;
        ofTrap = plant.Readout * before.Drive;
        withKick = plant.Readout * before.Kicks * after.Transition.Transposed;
        withReading = plant.Readout.Around(before.Kicks);
        for (int sensor = 0; sensor < 2; sensor++) withReading[sensor, sensor] += plant.SensorNoise[sensor] * plant.SensorNoise[sensor];
        resolvent = new Complex[size * size];
        seen = new Complex[2 * size];
    }

    /// <summary>Sets the frequency, as a t of <see cref="FrequencyGrid"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Tune(double t)
    {
        Complex z = FrequencyGrid.OnCircle(t);
        lag = apparatus.Gain;
        for (int age = 0; age <= apparatus.WholeDelay; age++) lag *= Complex.Conjugate(z);

        double[] transition = plant.Transition.Entries;
        for (int i = 0; i < resolvent.Length; i++) resolvent[i] = -transition[i];
        for (int i = 0; i < size; i++) resolvent[i * size + i] += z;
        Invert(resolvent, size);

        Array.Clear(seen);
        for (int sensor = 0; sensor < 2; sensor++)
        {
            for (int i = 0; i < size; i++)
            {
                double factor = ofState[sensor, i];
                for (int j = 0; j < size; j++) seen[sensor * size + j] += factor * resolvent[i * size + j];
            }
        }
    }

    /// <summary>The reading's response to the trap.</summary>
    public Complex Transfer(Sensor sensor) => lag * (ofTrap[(int)sensor, 0] + Dot(plant.Drive.Entries, Seen(sensor)));

    /// <summary>The cross-spectrum of two readings while the trap stands still.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Spectrum(Sensor first, Sensor second)
    {
        Complex sum = withReading[(int)first, (int)second] + Dot(RowOf(withKick, (int)second), Seen(first));
        for (int i = 0; i < size; i++) sum += WithKick(first, i) * Complex.Conjugate(Seen(second)[i]);
        return apparatus.Gain * apparatus.Gain * sum;
    }

    /// <summary>
    /// If the trap is T times what the sensor would read with a still trap, the power at this frequency is Re(T Yield) − Waste times the
    /// trap's spectrum.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Complex Yield, double Waste) Energy(Sensor sensor)
    {
        Span<Complex> stretch = stackalloc Complex[size];
        Span<Complex> kicks = stackalloc Complex[size];
        for (int i = 0; i < size; i++)
        {
            stretch[i] = Dot(plant.Drive.Entries, resolvent.AsSpan(i * size, size)) - plant.Rest[i, 0];
            kicks[i] = WithKick(sensor, i);
        }

        Complex yield = 0;
        double waste = 0;
        for (int i = 0; i < size; i++)
        {
            Complex loss = Dot(RowOf(plant.Loss, i), stretch);
            waste += (Complex.Conjugate(stretch[i]) * loss).Real / 2;
            for (int j = 0; j < size; j++) yield -= kicks[j] * Complex.Conjugate(resolvent[i * size + j]) * loss;
        }

        return (lag * yield / apparatus.Interval, waste / apparatus.Interval);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ReadOnlySpan<double> RowOf(Matrix matrix, int row) => matrix.Entries.AsSpan(row * matrix.Columns, matrix.Columns);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Dot(ReadOnlySpan<double> weights, ReadOnlySpan<Complex> values)
    {
        Complex sum = 0;
        for (int i = 0; i < values.Length; i++) sum += weights[i] * values[i];
        return sum;
    }

    /// <summary>Gauss–Jordan elimination in place. Every mode decays, so no pivot vanishes on the unit circle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Invert(Complex[] matrix, int size)
    {
        for (int k = 0; k < size; k++)
        {
            Span<Complex> pivotRow = matrix.AsSpan(k * size, size);
            Complex inverse = pivotRow[k].Inverse();
            pivotRow[k] = 1;
            foreach (ref Complex entry in pivotRow) entry *= inverse;
            for (int i = 0; i < size; i++)
            {
                Complex factor = matrix[i * size + k];
                if (i == k || factor == Complex.Zero) continue;
                matrix[i * size + k] = 0;
                for (int j = 0; j < size; j++) matrix[i * size + j] -= factor * pivotRow[j];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Complex> Seen(Sensor sensor) => seen.AsSpan((int)sensor * size, size);

    /// <summary>The cross-spectrum of a reading, before its gain and delay, with the kick of one place of the state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Complex WithKick(Sensor sensor, int place) => withKick[(int)sensor, place] + Dot(RowOf(plant.Kicks, place), Seen(sensor));
}

/// <summary>Arithmetic on complex numbers that needs only + − × ÷.</summary>
internal static class ComplexArithmetic
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Square(this Complex z) => z.Real * z.Real + z.Imaginary * z.Imaginary;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex Inverse(this Complex z)
    {
        double scale = 1 / z.Square();
        return new Complex(scale * z.Real, -scale * z.Imaginary);
    }

    /// <summary>The real part of a product.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double RealTimes(this Complex a, Complex b) => a.Real * b.Real - a.Imaginary * b.Imaginary;
}
