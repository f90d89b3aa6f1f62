using System.Runtime.CompilerServices;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic;

/// <summary>The engine for one mode and one width of register. Noise and rule work in singles, the state and the sums in doubles.</summary>
internal sealed unsafe class VectorEngine<TF, TD> : Engine
    where TF : unmanaged, ISimd<TF, float>
    where TD : unmanaged, ISimd<TD, double>
{
    private const int Lanes = Ensemble.Lanes, X = 0, V = Lanes, Trap = 2 * Lanes;

    private readonly ProtocolShape shape;
    private readonly Matrix2 a;
    private readonly double travel;
    private readonly Bath<TF> bath;
    private readonly Sensors<TD> sensors;
    private readonly Rule rule;

    public VectorEngine(Apparatus apparatus, ProtocolShape shape, ulong noise)
        : base(plantSize: 2)
    {
        this.shape = shape;
        a = Propagator.Of(apparatus).A;
        travel = apparatus.Travel;
        bath = new Bath<TF>(Arena, apparatus, noise);
        sensors = new Sensors<TD>(apparatus, shape);
        rule = shape.CreateRule<TF>(Arena);
    }

    public override Ensemble Start(ReadOnlySpan<double> parameters)
    {
        double* state = Arena.Take<double>(StateLength);
        double trap = Math.Clamp(shape.InitialTrap(parameters), -travel, travel);
        for (int i = 0; i < Lanes; i++) (state[X + i], state[V + i], state[Trap + i]) = (trap + bath.Start[i], bath.Start[Lanes + i], trap);
        return new Ensemble
        {
            Weights = rule.Prepare(Arena, parameters),
            State = state,
            Readings = sensors.Remember(Arena, state),
            Sums = Arena.Rows<double>(Ensemble.MomentCount),
        };
    }

    public override void Draw() => bath.Draw();

    [MethodImpl(Compile.Loop)]
    public override void Advance(Ensemble ensemble, int events, bool tally)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)events, (uint)Block);
        double* state = Trace;
        Copy(ensemble.State, state);
        for (int step = 0; step < events; step++, state += StateLength, ensemble.Clock++)
        {
            if (sensors.Ideal) sensors.ReadIdeal(state, rule.Inputs, rule.Stride);
            else sensors.Recall(ensemble.Readings, ensemble.Clock, rule.Inputs, rule.Stride);
            if (Seen is not null) Keep(rule, shape.Inputs.Count, step);
            rule.Apply(ensemble.Weights);
            Move(state, rule.Output, bath.Kicks + 2 * Lanes * step);
            if (!sensors.Ideal) sensors.Record(state, bath.ReadingKicks + 2 * Lanes * step, ensemble.Readings, ensemble.Clock);
        }

        Copy(state, ensemble.State);
        ensemble.Diverged |= !Bounded(state);
        if (tally) Tally(Trace, state, ensemble.Sums);
    }

    // Not the framework's copy: that is precompiled for old processors, and switching to its instructions and back is slow.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(double* from, double* to)
    {
        for (nint i = 0; i < StateLength; i += TD.Count) TD.Store(TD.Load(from + i), to + i);
    }

    [MethodImpl(Compile.Loop)]
    private static bool Bounded(double* state)
    {
        for (int i = 0; i < Lanes; i += TD.Count)
        {
            TD x = TD.Load(state + X + i), v = TD.Load(state + V + i);
            if (!TD.AllLess(TD.Fma(x, x, v * v), TD.Splat(Runaway))) return false;
        }

        return true;
    }

    [MethodImpl(Compile.Loop)]
    private static void Tally(double* first, double* end, double* sums)
    {
        for (int lane = 0; lane < Lanes; lane += TD.Count)
        {
            TD yy = default, yv = default, vv = default, xx = default, traps = default, works = default, squares = default;
            TD before = TD.Load(first + Trap + lane);
            for (double* state = first + lane; state < end; state += StateLength)
            {
                TD x = TD.Load(state + X);
                TD v = TD.Load(state + V);
                TD trap = TD.Load(state + StateLength + Trap);
                TD y = x - trap;

                // 2 W = y⁻² − y⁺², factorised so that nothing cancels.
                TD jump = trap - before;
                TD twiceWork = jump * TD.Fma(y, TD.Splat(2), jump);
                squares = TD.Fma(twiceWork, twiceWork, squares);
                works += twiceWork;
                yy = TD.Fma(y, y, yy);
                vv = TD.Fma(v, v, vv);
                yv = TD.Fma(y, v, yv);
                xx = TD.Fma(x, x, xx);
                traps = TD.Fma(trap, trap, traps);
                before = trap;
            }

            Add(sums + lane, Moment.YY, yy);
            Add(sums + lane, Moment.YV, yv);
            Add(sums + lane, Moment.VV, vv);
            Add(sums + lane, Moment.XX, xx);
            Add(sums + lane, Moment.TrapSquared, traps);
            Add(sums + lane, Moment.Work, works * TD.Splat(0.5));
            Add(sums + lane, Moment.WorkSquared, squares * TD.Splat(0.25));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(double* sums, Moment moment, TD term) =>
        TD.Store(TD.Load(sums + (int)moment * Lanes) + term, sums + (int)moment * Lanes);

    /// <summary>Moves the trap and lets one interval pass: z′ = A z + η.</summary>
    [MethodImpl(Compile.Loop)]
    private void Move(double* state, float* wanted, float* kicks)
    {
        if (double.IsPositiveInfinity(travel)) Move(state, wanted, kicks, limited: false);
        else Move(state, wanted, kicks, limited: true);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Move(double* state, float* wanted, float* kicks, bool limited)
    {
        TD a11 = TD.Splat(a.M11);
        TD a12 = TD.Splat(a.M12);
        TD a21 = TD.Splat(a.M21);
        TD a22 = TD.Splat(a.M22);
        TD low = TD.Splat(-travel);
        TD high = TD.Splat(travel);
        for (nint i = 0; i < Lanes; i += TD.Count)
        {
            TD trap = TD.Widen(wanted + i);
            if (limited) trap = TD.Clamp(trap, low, high);
            TD y = TD.Load(state + X + i) - trap;
            TD v = TD.Load(state + V + i);
            TD.Store(TD.Fma(a11, y, TD.Fma(a12, v, TD.Widen(kicks + i))) + trap, state + StateLength + X + i);
            TD.Store(TD.Fma(a21, y, TD.Fma(a22, v, TD.Widen(kicks + Lanes + i))), state + StateLength + V + i);
            TD.Store(trap, state + StateLength + Trap + i);
        }
    }
}
