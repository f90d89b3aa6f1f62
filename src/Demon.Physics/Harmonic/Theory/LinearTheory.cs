using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using MathNet.Numerics.LinearAlgebra;

namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// The exact steady state of a linear protocol, at feedback events. The work is the product of y⁻ − y⁺ and (y⁻ + y⁺)/2, whose correlation
/// is VgRho (NaN for a trap that never moves) and whose standard deviations multiply to VgScale. Covariance is that of the plant's state.
/// The start is forgotten to rounding after Memory intervals, a power of two.
/// </summary>
internal sealed record LinearSteadyState(
    double Power, double EffectiveTemperature, double VgRho, double VgScale, Matrix Covariance, double TrapRms, long Memory)
{
    public double MeanSquareX => Covariance[0, 0];
}

/// <summary>
/// A linear protocol closes a linear loop, s′ = F s + noise, on s = (the plant, past traps, past readings, its own state) just before
/// an event. Its stationary covariance solves a discrete Lyapunov equation.
/// </summary>
internal sealed class LinearTheory
{
    // A loop that still remembers its start after 2^48 events is marginal to within rounding.
    private const int MaxDoublings = 48;

    // The first place in s holds x.
    private const int X = 0;

    private readonly Apparatus apparatus;
    private readonly LinearPlant beforeReading;
    private readonly LinearPlant afterReading;
    private readonly LinearPlant plant;

    // For each sensor, where its past readings start in s, the newest first, and how many there are.
    private readonly int[] first = new int[3];
    private readonly int[] depth = new int[3];

    // Each of these times s gives the plant's state, the protocol's inputs, and the trap's new position.
    private readonly Matrix ofPlant;
    private readonly Matrix ofInputs;
    private readonly Matrix move;

    // The protocol's own state, which ends s. After an event, it is nextState × s.
    private readonly Matrix nextState;

    private LinearTheory(Apparatus apparatus, Protocol protocol)
    {
        this.apparatus = apparatus;
        (beforeReading, afterReading, plant) = LinearPlant.AroundReading(apparatus);
        depth[(int)Sensor.Trap] = 1;
        foreach (Input input in protocol.Shape.Inputs)
        {
            depth[(int)input.Sensor] = Math.Max(depth[(int)input.Sensor], input.Lag(apparatus) + 1);
        }

        first[(int)Sensor.Trap] = plant.Size;
        first[(int)Sensor.Position] = plant.Size + depth[(int)Sensor.Trap];
        first[(int)Sensor.Velocity] = first[(int)Sensor.Position] + depth[(int)Sensor.Position];
        int size = plant.Size + depth.Sum() + protocol.Shape.StateCount;
        move = Matrix.Zero(1, size);
        ofPlant = Matrix.Identity(plant.Size, size);
        ofInputs = Matrix.Zero(protocol.Shape.Inputs.Count, size);
        foreach ((int i, Input input) in protocol.Shape.Inputs.Index())
            ofInputs[i, first[(int)input.Sensor] + input.Lag(apparatus)] = input.Sensor == Sensor.Trap ? 1 : apparatus.Gain;
        nextState = Matrix.Zero(protocol.Shape.StateCount, size);
        for (int index = 0; index < size; index++) FindResponse(protocol, index);
    }

    private int Size => move.Columns;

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
        (Matrix f, Matrix noise) = theory.Loop();
        return Lyapunov(f, noise) is var (covariance, memory) ? theory.Statistics(covariance, memory) : null;
    }

    /// <summary>Whether the loop of a linear protocol forgets its start, as long as the trap stays within its travel.</summary>
    public static bool IsStable(Apparatus apparatus, Protocol protocol) =>
        Lyapunov(new LinearTheory(apparatus, protocol).Loop().F, noise: null) is not null;

    /// <summary>
    /// Intervals, a power of two, after which a thermal start changes the heat that returns to the bath by less than a millionth of what
    /// is at stake, and ⟨x²⟩ by less than a thousandth. Where only the centre wanders slowly, that is far less than the memory.
    /// </summary>
    public static long SettlingTime(Apparatus apparatus, Protocol protocol, LinearSteadyState steady)
    {
        var theory = new LinearTheory(apparatus, protocol);
        (Matrix power, Matrix noise) = theory.Loop();
        double supply = theory.plant.Supply / apparatus.Interval;
        double atStake = Math.Min(Math.Abs(steady.Power), supply - steady.Power);

        // The start differs from the steady state by no more than their sum, in which the identity stands for thermal motion.
        Matrix difference = Lyapunov(power, noise)!.Value.Sum + Matrix.Identity(theory.Size);
        for (long intervals = 1; intervals < steady.Memory; intervals *= 2, power *= power)
        {
            LinearSteadyState left = theory.Statistics(power.Around(difference), intervals);
            if (supply - left.Power < 1e-6 * atStake && left.MeanSquareX < 1e-3 * steady.MeanSquareX) return intervals;
        }

        return steady.Memory;
    }

    /// <summary>The numbers in s. A solution takes a time that grows with its cube.</summary>
    public static int SizeOf(Apparatus apparatus, Protocol protocol) => new LinearTheory(apparatus, protocol).Size;

    /// <summary>
    /// A change of the gains of a stable <see cref="LinearShape"/> that raises power − xPrice ⟨x²⟩ − trapPrice ⟨x₀²⟩, if it is taken small
    /// enough. It is the best move, given that the present gains make all later ones, regressed on the inputs.
    /// </summary>
    public static double[] Improvement(Apparatus apparatus, Protocol protocol, double xPrice, double trapPrice)
    {
        var theory = new LinearTheory(apparatus, protocol);
        (Matrix f, Matrix noise) = theory.Loop();
        Matrix covariance = Lyapunov(f, noise)!.Value.Sum;
        Matrix wanted = theory.BestChangeOfMove(f, xPrice, trapPrice);

        Matrix inputs = theory.ofInputs;
        Matrix withState = inputs * covariance;

        // The trap has no variance until it moves, and perfect sensors can make one input a sum of others.
        Matrix withInputs = withState * inputs.Transposed;
        for (int i = 0; i < inputs.Rows; i++) withInputs[i, i] = withInputs[i, i] * (1 + 1e-13) + 1e-100;
        var factors = CreateMatrix.Dense(inputs.Rows, inputs.Rows, (i, j) => withInputs[i, j]).LU();
        return [.. factors.Solve(CreateVector.Dense((withState * wanted.Transposed).Entries))];
    }

    /// <summary>
    /// Σ Fᵏ N Fᵏᵀ by Smith's method, in which each pass doubles the number of terms; null if it does not converge. Without the noise N,
    /// the terms are only counted.
    /// </summary>
    private static (Matrix Sum, long Terms)? Lyapunov(Matrix f, Matrix? noise)
    {
        Matrix power = f;
        Matrix sum = noise ?? f;
        for (int doublings = 0; doublings <= MaxDoublings; doublings++)
        {
            double size = power.Entries.Sum(Math.Abs);
            if (size < 1e-12) return (sum, 1L << doublings);
            if (!(size < 1e30)) break;
            if (noise is not null) sum += power.Around(sum);
            power *= power;
        }

        return null;
    }

    /// <summary>The move that is best now is (move + this) × s.</summary>
    private Matrix BestChangeOfMove(Matrix f, double xPrice, double trapPrice)
    {
        // The cost of one event, as a rate, is sᵀ cost s, and that of all events from this one on is sᵀ future s.
        Matrix loss = 1 / (2 * apparatus.Interval) * plant.Loss;
        Matrix x = Unit(X);
        Matrix stretch = ofPlant - plant.Rest * move;
        Matrix cost = stretch.Transposed * (loss * stretch) + xPrice * (x.Transposed * x) + trapPrice * (move.Transposed * move);
        Matrix future = Lyapunov(f.Transposed, cost)?.Sum ?? cost;

        // A move that is greater by 1 adds this to the next s.
        Matrix push = (Loop(move + x).F - f).Transposed.Row(X);
        Matrix slope = trapPrice * move - plant.Rest.Transposed * (loss * stretch) + push * future * f;
        double curvature = trapPrice + loss.Form(plant.Rest) + (push * future).Dot(push);
        return slope / -curvature;
    }

    /// <summary>Steps the protocol from an s that is 1 at this index and 0 elsewhere, which gives one column of its coefficients.</summary>
    private void FindResponse(Protocol protocol, int index)
    {
        double[] state = new double[nextState.Rows];
        int firstOfState = Size - state.Length;
        if (index >= firstOfState) state[index - firstOfState] = 1;
        double[] output = new double[1];
        protocol.Shape.Step(protocol.Parameters, (ofInputs * Unit(index).Transposed).Entries, state, output);
        move[0, index] = output[0];
        nextState.Set(0, index, Matrix.Column(state));
    }

    private Matrix Unit(int index) => Matrix.Unit(Size, index);

    private (Matrix F, Matrix Noise) Loop() => Loop(move);

    /// <summary>The loop in which the trap goes to newTrap × s.</summary>
    private (Matrix F, Matrix Noise) Loop(Matrix newTrap)
    {
        // The columns of the kicks are normal numbers: the bath's before the reading, the bath's after it, and one for each sensor.
        int sensors = plant.Readout.Rows;
        var f = Matrix.Zero(Size, Size);
        var kicks = Matrix.Zero(Size, 2 * plant.Size + sensors);
        Matrix early = beforeReading.Kicks.Root;
        f.Set(0, 0, plant.Advance(ofPlant, newTrap));
        kicks.Set(0, 0, afterReading.Transition * early);
        kicks.Set(0, plant.Size, afterReading.Kicks.Root);

        Record((int)Sensor.Trap, newTrap);
        Matrix readings = plant.Readout * beforeReading.Advance(ofPlant, newTrap);
        for (int sensor = 0; sensor < sensors; sensor++)
        {
            if (depth[sensor] == 0) continue;
            Record(sensor, readings.Row(sensor));
            kicks.Set(first[sensor], 0, plant.Readout.Row(sensor) * early);
            kicks[first[sensor], 2 * plant.Size + sensor] = plant.SensorNoise[sensor];
        }

        f.Set(Size - nextState.Rows, 0, nextState);
        return (f, kicks * kicks.Transposed);

        void Record(int sensor, Matrix newest)
        {
            f.Set(first[sensor], 0, newest);
            for (int age = 1; age < depth[sensor]; age++) f[first[sensor] + age, first[sensor] + age - 1] = 1;
        }
    }

    private LinearSteadyState Statistics(Matrix covariance, long memory)
    {
        Matrix Mean(Matrix a, Matrix b) => a * (covariance * b.Transposed);
        Matrix stretch = ofPlant - plant.Rest * move;
        Matrix moments = Mean(stretch, stretch);

        // Rounding leaves the two triangles of a covariance a little apart, so the upper one serves for both.
        Matrix ofState = Matrix.Zero(plant.Size, plant.Size);
        for (int i = 0; i < plant.Size; i++)
        {
            for (int j = i; j < plant.Size; j++) ofState[i, j] = ofState[j, i] = covariance[i, j];
        }

        // The work of a move is its length times the stretch halfway through it.
        (Matrix lever, double recoil) = plant.WorkOfMove();
        Matrix jump = move - Unit(plant.Dynamics.Actuator ?? first[(int)Sensor.Trap]);
        Matrix middle = lever * stretch + recoil * jump;
        double scale = Math.Sqrt(Math.Max(0, covariance.Form(jump) * covariance.Form(middle)));
        return new LinearSteadyState(
            Power: plant.Heat(moments) / apparatus.Interval,
            EffectiveTemperature: plant.KineticIntegral(plant.Kinetic.MeanForm(moments)) / apparatus.Step,
            VgRho: Mean(jump, middle)[0, 0] / scale,
            VgScale: scale,
            Covariance: ofState,
            TrapRms: Math.Sqrt(covariance.Form(move)),
            memory);
    }
}
