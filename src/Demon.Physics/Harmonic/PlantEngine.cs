using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic;

/// <summary>The engine for an apparatus with further modes or low-passes. It steps a <see cref="LinearPlant"/> of any size.</summary>
internal sealed unsafe class PlantEngine<TF, TD> : Engine
    where TF : unmanaged, ISimd<TF, float>
    where TD : unmanaged, ISimd<TD, double>
{
    private const int Lanes = Ensemble.Lanes;

    private readonly ProtocolShape shape;
    private readonly LinearPlant plant;
    private readonly double travel;
    private readonly double recoil;
    private readonly PlantBath<TF> bath;
    private readonly Sensors<TD> sensors;
    private readonly Rule rule;
    private readonly int size;

    // From the stretch and the trap to the next state and the two readings.
    private readonly RowMap motion;

    // From the stretch z to Cost z, Kinetic z and Lever · z.
    private readonly RowMap forms;

    // Rows of the stretch just after a move, and a row of the trap.
    private readonly double* stretch;
    private readonly double* scratch;

    public PlantEngine(Apparatus apparatus, ProtocolShape shape, ulong noise)
        : base(PlantDynamics.SizeOf(apparatus))
    {
        this.shape = shape;
        (LinearPlant beforeReading, LinearPlant afterReading, plant) = LinearPlant.AroundReading(apparatus);
        size = plant.Size;
        travel = apparatus.Travel;
        bath = new PlantBath<TF>(Arena, apparatus, beforeReading, afterReading, noise);
        sensors = new Sensors<TD>(apparatus, shape);
        rule = shape.CreateRule<TF>(Arena);
        stretch = Arena.Rows<double>(size + 1);
        scratch = Arena.Rows<double>(2 * size + 1);

        var ofMotion = Matrix.Zero(size + 2, size + 1);
        ofMotion.Set(0, 0, plant.Transition);
        ofMotion.Set(0, size, plant.Rest);
        ofMotion.Set(size, 0, apparatus.Gain * (plant.Readout * beforeReading.Transition));
        ofMotion.Set(size, size, apparatus.Gain * (plant.Readout * plant.Rest));
        motion = new RowMap(Arena, ofMotion);

        (Matrix lever, recoil) = plant.WorkOfMove();
        var ofForms = Matrix.Zero(2 * size + 1, size);
        ofForms.Set(0, 0, HeatEstimator.CostOf(plant));
        ofForms.Set(size, 0, plant.Kinetic);
        ofForms.Set(2 * size, 0, lever);
        forms = new RowMap(Arena, ofForms);
    }

    public override Ensemble Start(ReadOnlySpan<double> parameters)
    {
        double* state = Arena.Rows<double>(size + 1);
        double* readings = Arena.Take<double>(StateLength);
        double trap = Math.Clamp(shape.InitialTrap(parameters), -travel, travel);
        for (int lane = 0; lane < Lanes; lane++)
        {
            state[size * Lanes + lane] = readings[2 * Lanes + lane] = trap;
            for (int i = 0; i < size; i++)
            {
                double value = state[i * Lanes + lane] = plant.Rest[i, 0] * trap + bath.Start[i * Lanes + lane];
                readings[lane] += plant.Readout[0, i] * value;
                readings[Lanes + lane] += plant.Readout[1, i] * value;
            }
        }

        return new Ensemble
        {
            Weights = rule.Prepare(Arena, parameters),
            State = state,
            Readings = sensors.Remember(Arena, readings),
            Sums = Arena.Rows<double>(Ensemble.MomentCount),
        };
    }

    public override void Draw() => bath.Draw();

    [MethodImpl(Compile.Loop)]
    public override void Advance(Ensemble ensemble, int events, bool tally)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)events, (uint)Block);
        int length = (size + 1) * Lanes;
        double* trap = stretch + size * Lanes;
        double* state = Trace;
        RowMap.Copy(ensemble.State, state, length);
        for (int step = 0; step < events; step++, state += length, ensemble.Clock++)
        {
            sensors.Recall(ensemble.Readings, ensemble.Clock, rule.Inputs, rule.Stride);
            if (Seen is not null) Keep(rule, shape.Inputs.Count, step);
            rule.Apply(ensemble.Weights);
            MoveTrap(state);
            if (tally) Tally(state, ensemble.Sums);

            motion.Apply(stretch, scratch, bath.Kicks(step));
            RowMap.Copy(scratch, state + length, size * Lanes);
            RowMap.Copy(trap, state + length + size * Lanes, Lanes);
            float* slot = sensors.NextSlot(ensemble.Readings, ensemble.Clock);
            RowMap.Narrow(scratch + size * Lanes, slot, 2 * Lanes);
            RowMap.Narrow(trap, slot + 2 * Lanes, Lanes);
        }

        RowMap.Copy(state, ensemble.State, length);
        ensemble.Diverged |= !Bounded(state);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double* sums, Moment moment, Vector<double> term) =>
        (Vector.Load(sums + (int)moment * Lanes) + term).Store(sums + (int)moment * Lanes);

    [MethodImpl(Compile.Loop)]
    private void MoveTrap(double* state)
    {
        double* trap = stretch + size * Lanes;
        for (int lane = 0; lane < Lanes; lane += TD.Count)
            TD.Store(TD.Clamp(TD.Widen(rule.Output + lane), TD.Splat(-travel), TD.Splat(travel)), trap + lane);

        double[] rest = plant.Rest.Entries;
        for (int i = 0; i < size; i++)
        {
            TD share = TD.Splat(rest[i]);
            for (int lane = 0; lane < Lanes; lane += TD.Count)
                TD.Store(TD.Load(state + i * Lanes + lane) - share * TD.Load(trap + lane), stretch + i * Lanes + lane);
        }
    }

    [MethodImpl(Compile.Loop)]
    private void Tally(double* state, double* sums)
    {
        forms.Apply(stretch, scratch);
        double* trueTrap = state + (plant.Dynamics.Actuator ?? size) * Lanes;
        for (int lane = 0; lane < Lanes; lane += Vector<double>.Count)
        {
            Vector<double> cost = default, kinetic = default;
            for (int i = 0; i < size; i++)
            {
                Vector<double> z = Vector.Load(stretch + i * Lanes + lane);
                cost += z * Vector.Load(scratch + i * Lanes + lane);
                kinetic += z * Vector.Load(scratch + (size + i) * Lanes + lane);
            }

            Vector<double> x = Vector.Load(state + lane);
            Vector<double> v = Vector.Load(state + Lanes + lane);
            Vector<double> trap = Vector.Load(stretch + size * Lanes + lane);
            Vector<double> jump = trap - Vector.Load(trueTrap + lane);
            Vector<double> work = jump * (Vector.Load(scratch + 2 * size * Lanes + lane) + recoil * jump);
            Add(sums + lane, Moment.Cost, cost);
            Add(sums + lane, Moment.Kinetic, kinetic);
            Add(sums + lane, Moment.VV, v * v);
            Add(sums + lane, Moment.XX, x * x);
            Add(sums + lane, Moment.TrapSquared, trap * trap);
            Add(sums + lane, Moment.Work, work);
            Add(sums + lane, Moment.WorkSquared, work * work);
        }
    }

    [MethodImpl(Compile.Loop)]
    private bool Bounded(double* state)
    {
        for (int i = 0; i < size * Lanes; i += TD.Count)
        {
            TD value = TD.Load(state + i);
            if (!TD.AllLess(value * value, TD.Splat(Runaway))) return false;
        }

        return true;
    }
}
