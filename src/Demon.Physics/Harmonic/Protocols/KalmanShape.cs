using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Protocols;

/// <summary>
/// The controller behind the ceiling. A Kalman filter estimates the plant's state at the moment of the move, and the parameters are the
/// gains on that estimate: for one mode, on x and v. Its state is the estimate at the time of the newest reading, and then the earlier
/// traps, the newest first. Its inputs are the newest readings, and the trap, which a limit of travel may have stopped short. It assumes
/// the apparatus Model, but may be run on another.
/// </summary>
internal sealed record KalmanShape(IReadOnlyList<Input> Inputs, Apparatus Model) : ProtocolShape(Inputs)
{
    // What the gains give up to keep the trap centred, as a share of the power or of the heat that returns to the bath, whichever is less.
    // The error bar of a measurement of 3e6 events is several times as large.
    private const double ShareForCentring = 5e-5;

    // Within a limit of travel, the gains derive from a regulator whose trap has this root mean square.
    private const double TrapRmsInTravels = 0.5;

    // Beside the record and not in it, since "with" would copy a field that no longer fits.
    private static readonly ConditionalWeakTable<KalmanShape, KalmanRecursion> Recursions = [];

    public override int ParameterCount => PlantDynamics.SizeOf(Model);

    public override int StateCount => ParameterCount + Model.WholeDelay + 1;

    public override bool IsLinear => true;

    /// <summary>It reads the sensors among these inputs, whatever their ages.</summary>
    public static KalmanShape For(IEnumerable<Input> inputs, Apparatus model)
    {
        IEnumerable<Sensor> sensors = inputs.Select(input => input.Sensor).Where(sensor => sensor != Sensor.Trap).Distinct();
        Input[] newest = [.. sensors.Select(sensor => new Input(sensor)), Input.Trap];
        return new KalmanShape(newest, model with { Travel = double.PositiveInfinity, EulerSubsteps = 0 });
    }

    /// <summary>
    /// With unlimited travel, the gains that reach the model's ceiling, but for an unmeasurable share of it that keeps the trap centred.
    /// Within a limit of travel they are good, and a search may improve them.
    /// </summary>
    public double[] BestGains(double travel)
    {
        var plant = LinearPlant.Exact(Model);
        Matrix kicks = KalmanFilter.Of(Model, this).KicksOfEstimate;
        double ceiling = Ceiling.Of(Model, this) * Model.Interval;
        double returned = plant.Supply - ceiling;
        double allowance = ShareForCentring * Math.Min(returned, ceiling);
        var centred = Regulator.AtBorderOf(plant, regulator => regulator.LostHeat(kicks) >= allowance);

        double rms = TrapRmsInTravels * travel;
        bool staysWithinTravel = centred.TrapVariance(kicks) <= rms * rms;
        return (staysWithinTravel ? centred.Gains : Regulator.WithTrapRms(plant, kicks, rms).GainsWithinTravel).Entries;
    }

    public KalmanRecursion Recursion() => Recursions.GetValue(this, shape => new KalmanRecursion(shape));

    public override void Step(ReadOnlySpan<double> parameters, ReadOnlySpan<double> inputs, Span<double> state, Span<double> outputs)
    {
        KalmanRecursion recursion = Recursion();
        int size = recursion.FromEstimate.Rows;
        double[] traps = [inputs[recursion.TrapInput], .. state[size..]];

        Matrix estimate = recursion.FromEstimate * Matrix.Column([.. state[..size]]);
        estimate += traps[^2] * recursion.FromLaterTrap + traps[^1] * recursion.FromEarlierTrap;
        for (int i = 0; i < inputs.Length; i++) estimate += inputs[i] * recursion.FromInputs[i];

        double[] next = [.. estimate.Entries, .. traps[..^1]];
        outputs[0] = Dot(recursion.OutputWeights(parameters), next);
        next.CopyTo(state);
    }

    public override Rule CreateRule<TF>(Arena arena) => Model.IsOneMode ? new KalmanRule(arena, this) : new RecursionRule(arena, this);
}

/// <summary>
/// The coefficients of a <see cref="KalmanShape"/>. The delay is D whole intervals and a fraction, and trap[k] is the trap k events before
/// this one. Between the last two readings the trap stood at trap[D + 1] for that fraction of an interval, and then at trap[D].
/// So the new estimate is e′ = FromEstimate e + FromLaterTrap trap[D] + FromEarlierTrap trap[D + 1] + Σ FromInputs[i] input[i], and the
/// estimate at the move is ToNow e′ + Σ TrapsToNow[k] trap[k]. One of the inputs is trap[0], and it adds nothing as a reading.
/// </summary>
internal sealed class KalmanRecursion
{
    public KalmanRecursion(KalmanShape shape)
    {
        Apparatus model = shape.Model;
        (LinearPlant beforeReading, LinearPlant afterReading, LinearPlant plant) = LinearPlant.AroundReading(model);
        var filter = KalmanFilter.Of(model, shape);
        Matrix GainOn(Input input) => filter.Gain * Matrix.Unit(filter.Gain.Columns, (int)input.Sensor).Transposed;
        FromEstimate = filter.Kept * plant.Transition;
        FromEarlierTrap = filter.Kept * (beforeReading.Transition * afterReading.Drive);
        FromLaterTrap = filter.Kept * beforeReading.Drive;
        FromInputs = [.. shape.Inputs.Select(input => 1 / model.Gain * GainOn(input))];
        TrapInput = shape.Inputs.ToList().IndexOf(Input.Trap);

        TrapsToNow = new Matrix[model.WholeDelay + 1];
        var since = Matrix.Identity(plant.Size);
        for (int k = 0; k < model.WholeDelay; k++)
        {
            TrapsToNow[k] = since * plant.Drive;
            since *= plant.Transition;
        }

        TrapsToNow[^1] = since * afterReading.Drive;
        ToNow = since * afterReading.Transition;
    }

    public Matrix FromEstimate { get; }

    public Matrix FromEarlierTrap { get; }

    public Matrix FromLaterTrap { get; }

    public Matrix[] FromInputs { get; }

    public Matrix ToNow { get; }

    public Matrix[] TrapsToNow { get; }

    public int TrapInput { get; }

    /// <summary>The new trap as a sum: weights for the new estimate, and then for trap[0] to trap[D].</summary>
    public double[] OutputWeights(ReadOnlySpan<double> parameters)
    {
        var gains = Matrix.Column([.. parameters]);
        return [.. (ToNow.Transposed * gains).Entries, .. TrapsToNow.Select(gains.Dot)];
    }
}

/// <summary>
/// The kernel of a <see cref="KalmanShape"/> of one mode. It works in doubles, since over a short interval the coefficients differ from 1
/// by less than a single can hold. An ensemble's block has rows of the estimate of x and of v, rows of the earlier traps, and the weights.
/// </summary>
internal sealed unsafe class KalmanRule(Arena arena, KalmanShape shape) : Rule(arena, shape)
{
    private readonly KalmanRecursion recursion = shape.Recursion();
    private readonly Matrix2 fromEstimate = Matrix2.Of(shape.Recursion().FromEstimate);
    private readonly Column2 fromEarlierTrap = Column2.Of(shape.Recursion().FromEarlierTrap);
    private readonly Column2 fromLaterTrap = Column2.Of(shape.Recursion().FromLaterTrap);
    private readonly Column2[] fromEachInput = Array.ConvertAll(shape.Recursion().FromInputs, Column2.Of);
    private readonly int trapRows = shape.Model.WholeDelay + 1;

    // The inputs and then the output, as doubles.
    private readonly double* wide = arena.Rows<double>(shape.Inputs.Count + 1);

    public override float* Prepare(Arena memory, ReadOnlySpan<double> parameters)
    {
        double[] weights = recursion.OutputWeights(parameters);
        int stateLength = (2 + trapRows) * Lanes;
        double* block = memory.Take<double>(stateLength + weights.Length);
        weights.CopyTo(new Span<double>(block + stateLength, weights.Length));
        return (float*)block;
    }

    [MethodImpl(Compile.Loop)]
    public override void Apply(float* weights)
    {
        Column2[] fromInputs = fromEachInput;
        RowMap.Widen(Inputs, wide, fromInputs.Length * Lanes);
        double* estimates = (double*)weights;
        double* traps = estimates + 2 * Lanes;
        double* outputWeights = traps + trapRows * Lanes;
        double* output = wide + fromInputs.Length * Lanes;
        Matrix2 a = fromEstimate;
        Column2 fromEarlier = fromEarlierTrap;
        Column2 fromLater = fromLaterTrap;
        for (int lane = 0; lane < Lanes; lane += Vector<double>.Count)
        {
            // Each trap grows one event older, and adds its share to the output. That leaves trap[D] and trap[D + 1] in hand.
            Vector<double> sum = default;
            Vector<double> trap = Vector.Load(wide + recursion.TrapInput * Lanes + lane);
            Vector<double> later = default;
            for (int k = 0; k < trapRows; k++)
            {
                sum += outputWeights[2 + k] * trap;
                later = trap;
                trap = Vector.Load(traps + k * Lanes + lane);
                later.Store(traps + k * Lanes + lane);
            }

            Vector<double> oldX = Vector.Load(estimates + lane);
            Vector<double> oldV = Vector.Load(estimates + Lanes + lane);
            Vector<double> x = a.M11 * oldX + a.M12 * oldV + fromLater.X * later + fromEarlier.X * trap;
            Vector<double> v = a.M21 * oldX + a.M22 * oldV + fromLater.V * later + fromEarlier.V * trap;
            for (int i = 0; i < fromInputs.Length; i++)
            {
                Vector<double> reading = Vector.Load(wide + i * Lanes + lane);
                x += fromInputs[i].X * reading;
                v += fromInputs[i].V * reading;
            }

            x.Store(estimates + lane);
            v.Store(estimates + Lanes + lane);
            (sum + outputWeights[0] * x + outputWeights[1] * v).Store(output + lane);
        }

        RowMap.Narrow(output, Output, Lanes);
    }
}
