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
    private readonly Entry[] kicks;
    private readonly Entry[] loss;

    // The modes do not act on each other, so most of (z − Transition)⁻¹ is zero. These are the other places, by row and by column.
    private readonly int[][] columnsOf;
    private readonly int[][] rowsOf;
    private readonly Complex[] resolvent;

    // At the present frequency: the state's response to the trap; and for each sensor, before its gain and delay, the response to each
    // place's kick and the cross-spectrum with that kick.
    private readonly Complex[] driven;
    private readonly Complex[][] seen;
    private readonly Complex[][] shared;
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
        kicks = EntriesOf(plant.Kicks);
        loss = EntriesOf(plant.Loss);

        // The longest chain of causes leads from the actuator to a mode's velocity, and on to its position or to the detector.
        Matrix links = Matrix.Identity(size) + new Matrix(size, size, Array.ConvertAll(plant.Dynamics.Rates.Entries, Math.Abs));
        Entry[] reached = EntriesOf(links * links);
        columnsOf = [.. reached.GroupBy(entry => entry.Row, entry => entry.Column).Select(row => row.ToArray())];
        rowsOf = [.. reached.GroupBy(entry => entry.Column, entry => entry.Row).OrderBy(rows => rows.Key).Select(rows => rows.ToArray())];
        resolvent = new Complex[size * size];
        driven = new Complex[size];
        seen = [new Complex[size], new Complex[size]];
        shared = [new Complex[size], new Complex[size]];
    }

    /// <summary>Sets the frequency, as a t of <see cref="IntegrationGrid"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Tune(double t)
    {
        Complex z = IntegrationGrid.OnCircle(t);
        lag = apparatus.Gain;
        for (int age = 0; age <= apparatus.WholeDelay; age++) lag *= Complex.Conjugate(z);
        FindResolvent(z);

        for (int i = 0; i < size; i++)
        {
            driven[i] = 0;
            foreach (int j in columnsOf[i]) driven[i] += resolvent[i * size + j] * plant.Drive[j, 0];
        }

        for (int sensor = 0; sensor < 2; sensor++)
        {
            for (int j = 0; j < size; j++)
            {
                Complex sum = 0;
                foreach (int i in rowsOf[j]) sum += ofState[sensor, i] * resolvent[i * size + j];
                seen[sensor][j] = sum;
                shared[sensor][j] = withKick[sensor, j];
            }

            foreach (Entry entry in kicks) shared[sensor][entry.Column] += entry.Value * seen[sensor][entry.Row];
        }
    }

    /// <summary>The reading's response to the trap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Transfer(Sensor sensor)
    {
        Complex sum = ofTrap[(int)sensor, 0];
        for (int i = 0; i < size; i++) sum += ofState[(int)sensor, i] * driven[i];
        return lag * sum;
    }

    /// <summary>The cross-spectrum of two readings while the trap stands still.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Complex Spectrum(Sensor first, Sensor second)
    {
        (int a, int b) = ((int)first, (int)second);
        Complex sum = withReading[a, b];
        for (int i = 0; i < size; i++) sum += withKick[b, i] * seen[a][i] + shared[a][i] * Complex.Conjugate(seen[b][i]);
        return apparatus.Gain * apparatus.Gain * sum;
    }

    /// <summary>
    /// If the trap is T times what the sensor would read with a still trap, the power at this frequency is Re(T Yield) − Waste times the
    /// trap's spectrum.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (Complex Yield, double Waste) Energy(Sensor sensor)
    {
        double[] rest = plant.Rest.Entries;
        Span<Complex> lost = stackalloc Complex[size];
        lost.Clear();
        foreach (Entry entry in loss) lost[entry.Row] += entry.Value * (driven[entry.Column] - rest[entry.Column]);

        Complex yield = 0;
        double waste = 0;
        for (int i = 0; i < size; i++)
        {
            waste += Complex.Conjugate(driven[i] - rest[i]).RealTimes(lost[i]) / 2;
            foreach (int j in columnsOf[i]) yield -= shared[(int)sensor][j] * Complex.Conjugate(resolvent[i * size + j]) * lost[i];
        }

        return (lag * yield / apparatus.Interval, waste / apparatus.Interval);
    }

    private static Entry[] EntriesOf(Matrix matrix) =>
    [
        .. matrix.Entries.Select((value, i) => new Entry(i / matrix.Columns, i % matrix.Columns, value)).Where(entry => entry.Value != 0),
    ];

    /// <summary>Gauss–Jordan elimination in place. Every mode decays, so no pivot vanishes on the unit circle.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void FindResolvent(Complex z)
    {
        for (int i = 0; i < size; i++)
        {
            foreach (int j in columnsOf[i]) resolvent[i * size + j] = -plant.Transition[i, j];
            resolvent[i * size + i] += z;
        }

        for (int k = 0; k < size; k++)
        {
            Complex inverse = resolvent[k * size + k].Inverse();
            resolvent[k * size + k] = 1;
            foreach (int j in columnsOf[k]) resolvent[k * size + j] *= inverse;
            foreach (int i in rowsOf[k])
            {
                if (i == k) continue;
                Complex factor = resolvent[i * size + k];
                resolvent[i * size + k] = 0;
                foreach (int j in columnsOf[k]) resolvent[i * size + j] -= factor * resolvent[k * size + j];
            }
        }
    }

    private readonly record struct Entry(int Row, int Column, double Value);
}
