using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using MathNet.Numerics.LinearAlgebra;

namespace Demon.Physics.Harmonic.Theory;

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
/// A linear protocol closes a linear loop, s′ = F s + noise, on s = (x, v, past traps, past readings, its own state) just before an
/// event. Its stationary covariance solves a discrete Lyapunov equation.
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

    // The protocol's own state, which ends s. After an event, its number i is nextState[i] · s.
    private readonly Vector<double>[] nextState;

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
        int size = 2 + depth.Sum() + protocol.Shape.StateCount;
        move = Vector<double>.Build.Dense(size);
        nextState = [.. Enumerable.Range(0, protocol.Shape.StateCount).Select(_ => Vector<double>.Build.Dense(size))];
        for (int index = 0; index < size; index++) FindResponse(protocol, index);
    }

    /// <summary>Whether the loop is linear: a limit of travel makes it not so.</summary>
    public static bool Applies(Apparatus apparatus, ProtocolShape shape) =>
        shape.IsLinear && double.IsPositiveInfinity(apparatus.Travel);

    /// <summary>The steady state, or null if the loop has none or is not linear.</summary>
    public static LinearSteadyState? SolveIfLinear(Apparatus apparatus, Protocol protocol) =>
        Applies(apparatus, protocol.Shape) ? Solve(apparatus, protocol) : null;

    /// <summary>The steady state of a linear protocol with unlimited travel, or null if it has none.</summary>
    public static LinearSteadyState? Solve(Apparatus apparatus, Protocol protocol)
    {
        apparatus.Validate();
        Argument.Require(protocol.Shape.IsLinear, "The exact theory is for linear protocols.");
        var theory = new LinearTheory(apparatus, protocol);
        (Matrix<double> f, Matrix<double> noise) = theory.Loop();
        return Lyapunov(f, noise) is var (covariance, memory) ? theory.Statistics(covariance, memory) : null;
    }

    /// <summary>
    /// Intervals, a power of two, after which a thermal start changes the heat that returns to the bath by less than a millionth of what
    /// is at stake, and ⟨x²⟩ by less than a thousandth. Where only the centre wanders slowly, that is far less than the memory.
    /// </summary>
    public static long SettlingTime(Apparatus apparatus, Protocol protocol, LinearSteadyState steady)
    {
        var theory = new LinearTheory(apparatus, protocol);
        (Matrix<double> power, Matrix<double> noise) = theory.Loop();
        double supply = Propagator.Of(apparatus).S.Trace / (2 * apparatus.Interval);
        double atStake = Math.Min(Math.Abs(steady.Power), supply - steady.Power);

        // The start differs from the steady state by no more than their sum, in which the identity stands for thermal motion.
        Matrix<double> difference = Lyapunov(power, noise)!.Value.Sum + Matrix<double>.Build.DenseIdentity(power.RowCount);
        for (long intervals = 1; intervals < steady.Memory; intervals *= 2, power *= power)
        {
            LinearSteadyState left = theory.Statistics((power * difference).TransposeAndMultiply(power), intervals);
            if (supply - left.Power < 1e-6 * atStake && left.Covariance.M11 < 1e-3 * steady.Covariance.M11) return intervals;
        }

        return steady.Memory;
    }

    /// <summary>The numbers in s. A solution takes a time that grows with its cube.</summary>
    public static int SizeOf(Apparatus apparatus, Protocol protocol) => new LinearTheory(apparatus, protocol).move.Count;

    /// <summary>
    /// A change of the gains of a stable <see cref="LinearShape"/> that raises power − xPrice ⟨x²⟩ − trapPrice ⟨x₀²⟩, if it is taken small
    /// enough. It is the best move, given that the present gains make all later ones, regressed on the inputs.
    /// </summary>
    public static double[] Improvement(Apparatus apparatus, Protocol protocol, double xPrice, double trapPrice)
    {
        var theory = new LinearTheory(apparatus, protocol);
        (Matrix<double> f, Matrix<double> noise) = theory.Loop();
        Matrix<double> covariance = Lyapunov(f, noise)!.Value.Sum;
        Vector<double> wanted = theory.BestChangeOfMove(f, xPrice, trapPrice);

        Matrix<double> inputs = Matrix<double>.Build.DenseOfRowVectors(protocol.Shape.Inputs.Select(theory.Reading));
        Matrix<double> withState = inputs * covariance;

        // The trap has no variance until it moves, and perfect sensors can make one input a sum of others.
        Matrix<double> withInputs = withState.TransposeAndMultiply(inputs);
        withInputs.SetDiagonal(withInputs.Diagonal() * (1 + 1e-13) + 1e-100);
        return [.. withInputs.LU().Solve(withState * wanted)];
    }

    /// <summary>Σ Fᵏ N Fᵏᵀ by Smith's method, in which each pass doubles the number of terms; null if it does not converge.</summary>
    private static (Matrix<double> Sum, long Terms)? Lyapunov(Matrix<double> f, Matrix<double> noise)
    {
        Matrix<double> power = f;
        Matrix<double> sum = noise;
        for (int doublings = 0; doublings <= MaxDoublings; doublings++)
        {
            double size = power.Enumerate().Sum(Math.Abs);
            if (size < 1e-12) return (sum, 1L << doublings);
            if (!(size < 1e30)) break;
            sum += (power * sum).TransposeAndMultiply(power);
            power *= power;
        }

        return null;
    }

    /// <summary>The input is this · s.</summary>
    private Vector<double> Reading(Input input) =>
        Unit(first[(int)input.Sensor] + input.Lag(apparatus)) * (input.Sensor == Sensor.Trap ? 1 : apparatus.Gain);

    /// <summary>The move that is best now is (move + this) · s.</summary>
    private Vector<double> BestChangeOfMove(Matrix<double> f, double xPrice, double trapPrice)
    {
        // The cost of one event, as a rate, is sᵀ cost s, and that of all events from this one on is sᵀ future s.
        Matrix2 loss = 1 / (2 * apparatus.Interval) * Propagator.Of(apparatus).Loss;
        Vector<double> x = Unit(X);
        Vector<double> y = x - move;
        Vector<double> v = Unit(V);
        Vector<double> lossByStretch = loss.M11 * y + loss.M12 * v;
        Matrix<double> cost = y.OuterProduct(lossByStretch) + v.OuterProduct(loss.M21 * y + loss.M22 * v)
            + xPrice * x.OuterProduct(x) + trapPrice * move.OuterProduct(move);
        Matrix<double> future = Lyapunov(f.Transpose(), cost)?.Sum ?? cost;

        // What a move that is greater by 1 adds to the next s.
        Vector<double> push = (Loop(move + x).F - f).Column(X);
        Vector<double> slope = trapPrice * move - lossByStretch + push * future * f;
        double curvature = trapPrice + loss.M11 + push * future * push;
        return -slope / curvature;
    }

    /// <summary>Steps the protocol from an s that is 1 at this index and 0 elsewhere, which gives one column of its coefficients.</summary>
    private void FindResponse(Protocol protocol, int index)
    {
        double[] state = new double[nextState.Length];
        int firstOfState = move.Count - state.Length;
        if (index >= firstOfState) state[index - firstOfState] = 1;
        double[] output = new double[1];
        protocol.Shape.Step(protocol.Parameters, [.. protocol.Shape.Inputs.Select(input => Reading(input)[index])], state, output);
        move[index] = output[0];
        for (int i = 0; i < state.Length; i++) nextState[i][index] = state[i];
    }

    private Vector<double> Unit(int index) => Vector<double>.Build.Dense(move.Count, i => i == index ? 1 : 0);

    private (Matrix<double> F, Matrix<double> Noise) Loop() => Loop(move);

    /// <summary>The loop in which the trap goes to newTrap · s.</summary>
    private (Matrix<double> F, Matrix<double> Noise) Loop(Vector<double> newTrap)
    {
        (Propagator before, Propagator after) = Propagator.AroundReading(apparatus);
        Matrix2 whole = before.Then(after).A;
        Vector<double> y = Unit(X) - newTrap;
        Vector<double> v = Unit(V);

        // The kick up to the reading, what becomes of it by the end of the interval, and the kick after the reading.
        Matrix2 early = before.S.Root;
        Matrix2 carried = after.A * early;
        Matrix2 late = after.S.Root;

        // The columns of the kicks: two normal numbers before the reading, two after, and one for each sensor.
        Matrix<double> f = Matrix<double>.Build.Dense(move.Count, move.Count);
        Matrix<double> kicks = Matrix<double>.Build.Dense(move.Count, 6);
        Set(X, newTrap + whole.M11 * y + whole.M12 * v, carried.M11, carried.M12, late.M11, 0, 0, 0);
        Set(V, whole.M21 * y + whole.M22 * v, carried.M21, carried.M22, late.M21, late.M22, 0, 0);
        Record(Sensor.Trap, newTrap, 0, 0, 0, 0, 0, 0);
        Record(Sensor.Position, newTrap + before.A.M11 * y + before.A.M12 * v, early.M11, 0, 0, 0, apparatus.PositionNoise, 0);
        Record(Sensor.Velocity, before.A.M21 * y + before.A.M22 * v, early.M21, early.M22, 0, 0, 0, apparatus.VelocityNoise);
        for (int i = 0; i < nextState.Length; i++) f.SetRow(move.Count - nextState.Length + i, nextState[i]);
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
