namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// The equations of motion of an apparatus: z′ = Rates z + white noise, for the stretch z = s − Rest x₀. The state s has the position and
/// the velocity of each mode, in units of that mode's own thermal rms. Then come the trap's true position if the actuator has a
/// bandwidth, and the filtered velocity if the detector has one.
/// </summary>
internal sealed class PlantDynamics
{
    private const int Terms = 14;

    private readonly Matrix diffusion;

    // Friction takes the power zᵀ friction z.
    private readonly Matrix friction;

    public PlantDynamics(Apparatus apparatus)
    {
        IReadOnlyList<OscillatorMode> modes = apparatus.AllModes;
        ThermalSize = 2 * modes.Count;
        Size = SizeOf(apparatus);
        Actuator = double.IsFinite(apparatus.ActuatorBandwidth) ? ThermalSize : null;
        Rates = Matrix.Zero(Size, Size);
        Rest = Matrix.Zero(Size, 1);
        Readout = Matrix.Zero(2, Size);
        diffusion = Matrix.Zero(Size, Size);
        friction = Matrix.Zero(Size, Size);
        foreach ((int index, OscillatorMode mode) in modes.Index()) AddMode(mode, 2 * index);
        if (Actuator is { } actuator)
        {
            Rates[actuator, actuator] = -apparatus.ActuatorBandwidth;
            Rest[actuator, 0] = 1;
        }

        if (double.IsFinite(apparatus.DetectorBandwidth)) AddDetector(apparatus.DetectorBandwidth);
    }

    public int Size { get; }

    /// <summary>The modes take so many places at the start of the state. In equilibrium each has variance 1.</summary>
    public int ThermalSize { get; }

    /// <summary>The place of the trap's true position in the state; null if the trap follows at once.</summary>
    public int? Actuator { get; }

    public Matrix Rates { get; }

    /// <summary>The state that rests in a trap at 1.</summary>
    public Matrix Rest { get; }

    /// <summary>The sensors read Readout s. It has a row for the position, and one for the velocity.</summary>
    public Matrix Readout { get; }

    public static int SizeOf(Apparatus apparatus) => 2 + 2 * apparatus.Modes.Items.Count
        + (double.IsFinite(apparatus.ActuatorBandwidth) ? 1 : 0) + (double.IsFinite(apparatus.DetectorBandwidth) ? 1 : 0);

    /// <summary>The exact motion over a duration in 1/ω₀, by series over a short time and then by doubling.</summary>
    public Passage Over(double duration)
    {
        double fastest = Enumerable.Range(0, Size).Max(row => Rates.Row(row).Entries.Sum(Math.Abs));
        int doublings = 0;
        for (; duration * fastest > 0.25; duration /= 2) doublings++;

        // The transition is kept as its difference from the identity, in which a slow mode beside a fast low-pass keeps its digits.
        var identity = Matrix.Identity(Size);
        Matrix term = identity;
        var change = Matrix.Zero(Size, Size);
        for (int k = 1; k <= Terms; k++)
        {
            term = duration / k * (Rates * term);
            change += term;
        }

        var ofMainVelocity = Matrix.Zero(Size, Size);
        ofMainVelocity[1, 1] = 1;
        Matrix backwards = Rates.Transposed;
        var whole = new Passage(
            identity + change,
            Kicks: Integral(Rates, diffusion, duration),
            Loss: Integral(backwards, 2 * friction, duration),
            Kinetic: Integral(backwards, ofMainVelocity, duration),
            duration);
        for (; doublings > 0; doublings--)
        {
            change = (2 * change).AddProduct(change, change);
            whole = whole.Then(whole) with { Transition = identity + change };
        }

        return whole;
    }

    /// <summary>The integral of exp(M t) source exp(Mᵀ t) over a short time.</summary>
    private static Matrix Integral(Matrix m, Matrix source, double duration)
    {
        Matrix term = duration * source;
        Matrix sum = term;
        for (int k = 2; k <= Terms; k++)
        {
            Matrix half = m * term;
            term = duration / k * (half + half.Transposed);
            sum += term;
        }

        return sum;
    }

    private void AddMode(OscillatorMode mode, int x)
    {
        int v = x + 1;
        double damping = mode.Frequency / mode.Quality;
        Rest[x, 0] = (mode.Drive ?? 0) * mode.Rms;
        Rates[x, v] = mode.Frequency;
        Rates[v, x] = -mode.Frequency;
        Rates[v, v] = -damping;
        if (Actuator is { } actuator) Rates[v, actuator] = mode.Frequency * Rest[x, 0];
        diffusion[v, v] = 2 * damping;
        friction[v, v] = damping;
        Readout[0, x] = mode.Rms;
        Readout[1, v] = mode.Rms * mode.Frequency;
    }

    /// <summary>The filtered position trails the true one by the filtered velocity over the bandwidth, so one number serves both.</summary>
    private void AddDetector(double bandwidth)
    {
        int detector = Size - 1;
        Rates.Set(detector, 0, bandwidth * Readout.Row(1));
        Rates[detector, detector] = -bandwidth;
        Readout[0, detector] = -1 / bandwidth;
        Readout.Set(1, 0, Matrix.Unit(Size, detector));
    }
}

/// <summary>What a <see cref="Propagator"/> is for one mode, for a state of any size. Kinetic is that of the main mode.</summary>
internal sealed record Passage(Matrix Transition, Matrix Kicks, Matrix Loss, Matrix Kinetic, double Duration)
{
    public Passage Then(Passage next)
    {
        Matrix backwards = Transition.Transposed;
        return new(
            next.Transition * Transition,
            next.Transition.Around(Kicks) + next.Kicks,
            Loss + backwards.Around(next.Loss),
            Kinetic + backwards.Around(next.Kinetic),
            Duration + next.Duration);
    }
}
