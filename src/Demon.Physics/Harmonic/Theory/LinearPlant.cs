namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// An apparatus over some time in which the trap stays at x₀: s′ = Transition s + Drive x₀ + a kick. The theory takes a state s of any
/// size that starts with x and v. Only this class knows that it holds one mode and nothing else.
/// </summary>
internal sealed class LinearPlant(Apparatus apparatus, Propagator mode)
{
    public int Size => Transition.Rows;

    public Matrix Transition { get; } = mode.A.ToMatrix();

    public Matrix Drive { get; } = Matrix.Column(1 - mode.A.M11, -mode.A.M21);

    /// <summary>The covariance of the kick.</summary>
    public Matrix Kicks { get; } = mode.S.ToMatrix();

    /// <summary>The state that rests in a trap at 1. Heat is a function of the stretch z = s − Rest x₀.</summary>
    public Matrix Rest { get; } = Matrix.Column(1, 0);

    /// <summary>A stretch z lowers the heat that is drawn from the bath by zᵀ Loss z/2.</summary>
    public Matrix Loss { get; } = mode.Loss.ToMatrix();

    /// <summary>The sensors read Readout s. It has a row for the position, and one for the velocity.</summary>
    public Matrix Readout { get; } = new(2, 2, 1, 0, 0, 1);

    public double[] SensorNoise { get; } = [apparatus.PositionNoise, apparatus.VelocityNoise];

    /// <summary>The heat that is drawn from the bath if there is no stretch.</summary>
    public double Supply => mode.S.Trace / 2;

    public BestMove BestMove => BestMove.For(mode);

    /// <summary>Covers one interval as the kernel simulates it, divided where the sensors are read.</summary>
    public static (LinearPlant Before, LinearPlant After, LinearPlant Whole) AroundReading(Apparatus apparatus)
    {
        (Propagator before, Propagator after) = Propagator.AroundReading(apparatus);
        return (new(apparatus, before), new(apparatus, after), new(apparatus, before.Then(after)));
    }

    public static LinearPlant Exact(Apparatus apparatus, double intervals = 1) =>
        new(apparatus, Propagator.Exact(apparatus.Quality, intervals * apparatus.Step));

    /// <summary>Gives the mean of s′ as Rest x₀ + Transition z. Each column of the arguments is one case.</summary>
    public Matrix Advance(Matrix state, Matrix trap) => (Rest * trap).AddProduct(Transition, state - Rest * trap);

    /// <summary>Gives the expected heat from the bath, from the means of z zᵀ at the start.</summary>
    public double Heat(Matrix moments) => Supply - Loss.MeanForm(moments) / 2;

    /// <summary>Gives the expected time integral of v², from the same means.</summary>
    public double KineticIntegral(Matrix moments) => mode.Kinetic.ToMatrix().MeanForm(moments) + mode.KineticNoise;
}
