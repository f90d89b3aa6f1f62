using Demon.Physics.Protocols;
using MathNet.Numerics.LinearAlgebra;

namespace Demon.Physics.Theory;

/// <summary>The exact steady state of a linear protocol, at feedback events.</summary>
/// <param name="Power">In kT/t_r.</param>
/// <param name="EffectiveTemperature">The time average of v².</param>
/// <param name="VgRho">The correlation of y⁻ − y⁺ and (y⁻ + y⁺)/2, whose product is the work; NaN for a trap that never moves.</param>
/// <param name="VgScale">The product of their standard deviations.</param>
/// <param name="Covariance">Of x and v.</param>
/// <param name="TrapRms">Of the trap's position.</param>
/// <param name="Memory">Intervals, a power of two, after which the start is forgotten to rounding.</param>
internal sealed record LinearSteadyState(
    double Power, double EffectiveTemperature, double VgRho, double VgScale, Matrix2 Covariance, double TrapRms, long Memory)
{
    public double WorkStd => VgScale == 0 ? 0 : VgScale * Math.Sqrt(1 + VgRho * VgRho);

    public double XRms => Math.Sqrt(Covariance.M11);

    public double VRms => Math.Sqrt(Covariance.M22);
}

/// <summary>
/// A linear protocol closes a linear loop, s′ = F s + noise, on s = (x, v, past traps, past readings) just before an event. Its
/// stationary covariance solves a discrete Lyapunov equation.
/// </summary>
internal sealed class LinearTheory
{
    // A loop that still remembers its start after 2^48 events is marginal to within rounding.
    private const int MaxDoublings = 48;

    // The first places in s. Trap is the newest of the past traps.
    private const int X = 0;
    private const int V = 1;
    private const int Trap = 2;

    private readonly Apparatus apparatus;

    // For each sensor, where its past readings start in s, the newest first, and how many there are.
    private readonly int[] first = new int[3];
    private readonly int[] depth = new int[3];

    // The trap's new position is move · s.
    private readonly Vector<double> move;

    private LinearTheory(Apparatus apparatus, Protocol protocol)
    {
        this.apparatus = apparatus;
        depth[(int)Sensor.Trap] = 1;
        foreach (Input input in protocol.Shape.Inputs)
        {
            depth[(int)input.Sensor] = Math.Max(depth[(int)input.Sensor], input.Lag(apparatus) + 1);
        }

        first[(int)Sensor.Trap] = Trap;
        first[(int)Sensor.Position] = Trap + depth[(int)Sensor.Trap];
        first[(int)Sensor.Velocity] = first[(int)Sensor.Position] + depth[(int)Sensor.Position];
        move = Vector<double>.Build.Dense(2 + depth.Sum());
        foreach ((Input input, double gain) in protocol.Shape.Inputs.Zip(protocol.Parameters))
        {
            move[first[(int)input.Sensor] + input.Lag(apparatus)] += input.Sensor == Sensor.Trap ? gain : gain * apparatus.Gain;
        }
    }

    /// <summary>Whether the loop is linear: a limit of travel makes it not so.</summary>
    public static bool Applies(Apparatus apparatus, ProtocolShape shape) =>
        shape is LinearShape && double.IsPositiveInfinity(apparatus.Travel);

    /// <summary>The steady state, or null if the loop has none or is not linear.</summary>
    public static LinearSteadyState? SolveIfLinear(Apparatus apparatus, Protocol protocol) =>
        Applies(apparatus, protocol.Shape) ? Solve(apparatus, protocol) : null;

    /// <summary>The steady state of a linear protocol with unlimited travel, or null if it has none.</summary>
    public static LinearSteadyState? Solve(Apparatus apparatus, Protocol protocol)
    {
        apparatus.Validate();
        Argument.Require(protocol.Shape is LinearShape, "The exact theory is for linear protocols.");
        var theory = new LinearTheory(apparatus, protocol);
        (Matrix<double> power, Matrix<double> covariance) = theory.Loop();

        // Smith's method: each pass doubles the number of terms of Σ Fᵏ N Fᵏᵀ.
        for (int doublings = 0; doublings <= MaxDoublings; doublings++)
        {
            double size = power.Enumerate().Sum(Math.Abs);
            if (size < 1e-12) return theory.Statistics(covariance, 1L << doublings);
            if (!(size < 1e30)) break;
            covariance += (power * covariance).TransposeAndMultiply(power);
            power *= power;
        }

        return null;
    }

    private Vector<double> Unit(int index) => Vector<double>.Build.Dense(move.Count, i => i == index ? 1 : 0);

    private (Matrix<double> F, Matrix<double> Noise) Loop()
    {
        (Propagator before, Propagator after) = Propagator.AroundReading(apparatus);
        Matrix2 whole = before.Then(after).A;
        Vector<double> y = Unit(X) - move;
        Vector<double> v = Unit(V);

        // The kick up to the reading, what becomes of it by the end of the interval, and the kick after the reading.
        Matrix2 early = before.S.Root;
        Matrix2 carried = after.A * early;
        Matrix2 late = after.S.Root;

        // The columns of the kicks: two normal numbers before the reading, two after, and one for each sensor.
        Matrix<double> f = Matrix<double>.Build.Dense(move.Count, move.Count);
        Matrix<double> kicks = Matrix<double>.Build.Dense(move.Count, 6);
        Set(X, move + whole.M11 * y + whole.M12 * v, carried.M11, carried.M12, late.M11, 0, 0, 0);
        Set(V, whole.M21 * y + whole.M22 * v, carried.M21, carried.M22, late.M21, late.M22, 0, 0);
        Record(Sensor.Trap, move, 0, 0, 0, 0, 0, 0);
        Record(Sensor.Position, move + before.A.M11 * y + before.A.M12 * v, early.M11, 0, 0, 0, apparatus.PositionNoise, 0);
        Record(Sensor.Velocity, before.A.M21 * y + before.A.M22 * v, early.M21, early.M22, 0, 0, 0, apparatus.VelocityNoise);
        return (f, kicks.TransposeAndMultiply(kicks));

        void Set(int row, Vector<double> mean, params double[] noise)
        {
            f.SetRow(row, mean);
            kicks.SetRow(row, noise);
        }

        void Record(Sensor sensor, Vector<double> mean, params double[] noise)
        {
            int newest = first[(int)sensor];
            if (depth[(int)sensor] > 0) Set(newest, mean, noise);
            for (int age = 1; age < depth[(int)sensor]; age++) f[newest + age, newest + age - 1] = 1;
        }
    }

    private LinearSteadyState Statistics(Matrix<double> covariance, long memory)
    {
        Vector<double> x = Unit(X);
        Vector<double> v = Unit(V);
        Vector<double> y = x - move;
        double yy = Mean(y, y);
        double yv = Mean(y, v);
        double vv = Mean(v, v);

        // The work of a move is its length times the stretch halfway through it.
        Vector<double> jump = move - Unit(Trap);
        Vector<double> middle = y + jump / 2;
        double scale = Math.Sqrt(Math.Max(0, Mean(jump, jump) * Mean(middle, middle)));
        var step = Propagator.Of(apparatus);
        return new LinearSteadyState(
            step.Heat(yy, yv, vv) / apparatus.Interval,
            step.KineticIntegral(yy, yv, vv) / apparatus.Step,
            Mean(jump, middle) / scale,
            scale,
            new Matrix2(Mean(x, x), Mean(x, v), Mean(x, v), vv),
            Math.Sqrt(Mean(move, move)),
            memory);

        double Mean(Vector<double> a, Vector<double> b) => a * (covariance * b);
    }
}
