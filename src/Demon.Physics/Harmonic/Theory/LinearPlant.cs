namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// An apparatus over some time in which the trap is told to stay at x₀: s′ = Transition s + Drive x₀ + a kick. The state s is that of
/// <see cref="PlantDynamics"/>, which starts with x and v. One mode alone is computed by <see cref="Propagator"/>, as its kernel is.
/// </summary>
internal sealed class LinearPlant
{
    private readonly Propagator? oneMode;
    private readonly double kineticNoise;

    private LinearPlant(Apparatus apparatus, PlantDynamics dynamics, Passage passage)
    {
        Dynamics = dynamics;
        (Transition, Kicks, Loss, Kinetic, _) = passage;
        SensorNoise = [apparatus.PositionNoise, apparatus.VelocityNoise];
        Drive = (Matrix.Identity(Size) - Transition) * Rest;

        // In equilibrium no heat flows, and the mean of v² is 1.
        double InEquilibrium(Matrix form) => Enumerable.Range(0, dynamics.ThermalSize).Sum(i => form[i, i]);
        Supply = InEquilibrium(Loss) / 2;
        kineticNoise = passage.Duration - InEquilibrium(Kinetic);
    }

    private LinearPlant(Apparatus apparatus, PlantDynamics dynamics, Propagator mode)
    {
        oneMode = mode;
        Dynamics = dynamics;
        (Transition, Kicks, Loss, Kinetic) = (mode.A.ToMatrix(), mode.S.ToMatrix(), mode.Loss.ToMatrix(), mode.Kinetic.ToMatrix());
        SensorNoise = [apparatus.PositionNoise, apparatus.VelocityNoise];
        Drive = Matrix.Column(1 - mode.A.M11, -mode.A.M21);
        Supply = mode.S.Trace / 2;
        kineticNoise = mode.KineticNoise;
    }

    public PlantDynamics Dynamics { get; }

    public int Size => Transition.Rows;

    public Matrix Transition { get; }

    public Matrix Drive { get; }

    /// <summary>The covariance of the kick.</summary>
    public Matrix Kicks { get; }

    /// <summary>The state that rests in a trap at 1. Heat is a function of the stretch z = s − Rest x₀.</summary>
    public Matrix Rest => Dynamics.Rest;

    /// <summary>A stretch z lowers the heat that all modes draw from the bath by zᵀ Loss z/2.</summary>
    public Matrix Loss { get; }

    /// <summary>A stretch z raises the time integral of the main mode's v² by zᵀ Kinetic z.</summary>
    public Matrix Kinetic { get; }

    /// <inheritdoc cref="PlantDynamics.Readout"/>
    public Matrix Readout => Dynamics.Readout;

    public double[] SensorNoise { get; }

    /// <summary>The heat that is drawn from the bath if there is no stretch.</summary>
    public double Supply { get; }

    public BestMove BestMove => field ??= oneMode is null ? BestMove.For(this) : BestMove.For(oneMode);

    /// <summary>Covers one interval as the kernel simulates it, divided where the sensors are read.</summary>
    public static (LinearPlant Before, LinearPlant After, LinearPlant Whole) AroundReading(Apparatus apparatus)
    {
        var dynamics = new PlantDynamics(apparatus);
        if (apparatus.IsOneMode)
        {
            (Propagator before, Propagator after) = Propagator.AroundReading(apparatus);
            return (new(apparatus, dynamics, before), new(apparatus, dynamics, after), new(apparatus, dynamics, before.Then(after)));
        }

        double fraction = apparatus.Delay - apparatus.WholeDelay;
        Passage early = dynamics.Over((1 - fraction) * apparatus.Step);
        Passage late = dynamics.Over(fraction * apparatus.Step);
        return (new(apparatus, dynamics, early), new(apparatus, dynamics, late), new(apparatus, dynamics, early.Then(late)));
    }

    public static LinearPlant Exact(Apparatus apparatus, double intervals = 1)
    {
        var dynamics = new PlantDynamics(apparatus);
        double duration = intervals * apparatus.Step;
        return apparatus.IsOneMode
            ? new(apparatus, dynamics, Propagator.Exact(apparatus.Quality, duration))
            : new(apparatus, dynamics, dynamics.Over(duration));
    }

    /// <summary>Gives the mean of s′ as Rest x₀ + Transition z. Each column of the arguments is one case.</summary>
    public Matrix Advance(Matrix state, Matrix trap) => (Rest * trap).AddProduct(Transition, state - Rest * trap);

    /// <summary>Gives the expected heat from the bath, from the means of z zᵀ at the start.</summary>
    public double Heat(Matrix moments) => Supply - Loss.MeanForm(moments) / 2;

    /// <summary>Gives the expected time integral of the main mode's v², from the mean of zᵀ Kinetic z.</summary>
    public double KineticIntegral(double meanForm) => meanForm + kineticNoise;

    /// <summary>
    /// A move that sends the trap a distance d from its true position extracts the work d (Lever · z + Recoil d), with the stretch z just
    /// after it. A slow actuator moves throughout the interval, and this is then the work to be expected from the state at its start.
    /// </summary>
    public (Matrix Lever, double Recoil) WorkOfMove()
    {
        Matrix force = Rest.Transposed;
        double stiffness = Enumerable.Range(0, Dynamics.ThermalSize).Sum(i => force[0, i] * force[0, i]);
        if (Dynamics.Actuator is not { } actuator) return (force, stiffness / 2);

        // The force on the trap is integrated against the trap's speed, which falls as exp(−bandwidth t).
        force[0, actuator] = -stiffness;
        double bandwidth = -Dynamics.Rates[actuator, actuator];
        var identity = Matrix.Identity(Size);
        Matrix integral = (Dynamics.Rates - bandwidth * identity).Inverse * (Transition[actuator, actuator] * Transition - identity);
        return (bandwidth * (force * integral), 0);
    }
}
