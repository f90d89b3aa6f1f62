using Demon.Physics.Formulas;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems.Model;
using static Demon.Physics.Formulas.TermGraph;

namespace Demon.Systems.Kernel;

/// <summary>What each trajectory carries along.</summary>
internal enum StateRow
{
    Position,
    Velocity,

    /// <summary>Done on the particle.</summary>
    Work,

    /// <summary>The integral of x² over time, in a steady task.</summary>
    SquaredPosition,

    /// <summary>The same of v².</summary>
    SquaredVelocity,

    /// <summary>By which the trajectory succeeded; not positive if it failed.</summary>
    Margin,

    /// <summary>The least margin during the rest.</summary>
    LeastMargin,

    /// <summary>A smooth stand-in for having failed, for a search to rank by.</summary>
    SoftFailure,

    /// <summary>The energy, in kT, that the integrator may have made or lost. Only a search keeps it.</summary>
    StepError,

    /// <summary>The potential energy that the forces of the integrator account for.</summary>
    ExpectedEnergy,
}

/// <summary>How a search blurs the edge between success and failure.</summary>
/// <param name="Width">The margin over which the soft failure falls by a factor of e.</param>
/// <param name="NearMiss">What it counts to cross the edge during the rest, and yet to succeed.</param>
internal sealed record Softness(double Width, double NearMiss);

/// <summary>
/// A task compiled for the vector kernel. Safe on many threads at once.
/// <para>
/// An underdamped step is the splitting ABOBA: half a drift, half a kick, the exact friction and noise, half a kick, half a drift. It is of
/// second order, and its one force lies in the middle of the step, where the controls do not change. An overdamped step is Heun's.
/// </para>
/// </summary>
internal sealed class Dynamics
{
    public const int StateRows = (int)StateRow.ExpectedEnergy + 1;

    // A failure counts this much more for each unit by which it misses, so that a search far from any success still has a slope.
    private const double CostOfDistance = 0.01;

    // Heun's step is trusted while h (F′ − F)² is below this, where F′ is the force at the predicted position.
    private const double TrustedChangeOfForce = 2;

    private readonly TermGraph graph = new();
    private readonly Lazy<Equilibrium?> hotStart;
    private readonly Lazy<LaneLoop> scheduled;
    private readonly Lazy<LaneLoop> steered;
    private readonly Lazy<LaneLoop> resting;
    private readonly Lazy<LaneLoop> judging;

    /// <exception cref="ArgumentException">The potential has no equilibrium at the start.</exception>
    public Dynamics(PotentialTask task, int? bits = null, bool checksStep = false)
    {
        Task = task;
        ChecksStep = checksStep;
        Bits = bits ?? VectorWidth.WidestBits;
        Potential = new Potential(task);
        Start = Equilibrium.Of(Potential, task.StartValues()) ?? throw new ArgumentException("The start has no equilibrium.");
        hotStart = new(() => Equilibrium.Of(Potential, task.StartValues(), WidenedNoise.Temperature));

        Term formula = Potential.EnergyOf(task, graph);
        Term energy = Lowering.Gather(formula);
        Term slope = Lowering.Gather(Algebra.Derivative(formula));
        steered = Compiled(new LaneProgram(Jump(Lowering.Expand(energy)), Move(Lowering.Expand(slope)), SharedControls: null));

        List<Term> hoisted = [];
        Term Shared(Term term) => Lowering.Expand(Lowering.Hoist(term, hoisted));
        Dictionary<Term, Term> jump = Jump(Shared(energy));
        Dictionary<Term, Term> move = Move(Shared(slope));
        var rest = move.Where(entry => entry.Key == graph.X || entry.Key == graph.V).ToDictionary();
        Term margin = Shared(Lowering.Gather(Potential.MarginOf(task, graph)));
        SharedTerms = new Interpreter(hoisted);
        scheduled = Compiled(new LaneProgram(jump, move, hoisted.Count));

        Term least = Algebra.Min(Row(StateRow.LeastMargin), margin);
        resting = Compiled(new LaneProgram(new Dictionary<Term, Term> { [Row(StateRow.LeastMargin)] = least }, rest, SharedControls: 0));
        judging = Compiled(new LaneProgram(Judge(margin, least), new Dictionary<Term, Term>(), SharedControls: 0));
    }

    private enum StepSetting
    {
        Step,
        HalfStep,

        /// <summary>What a unit slope of the potential adds: to v, or if overdamped to x.</summary>
        Push,

        /// <summary>What a standard normal number adds.</summary>
        Kick,

        /// <summary>What friction adds to v, as a multiple of v. Unlike the share that is left, it keeps its precision at any Q.</summary>
        Friction,

        /// <summary>
        /// Under the bath alone, the integral of the mean of v² over a step is this times its first value, plus the next.
        /// </summary>
        Memory,
        Forgotten,
    }

    public PotentialTask Task { get; }

    /// <summary>Whether the loops fill <see cref="StateRow.StepError"/>.</summary>
    public bool ChecksStep { get; }

    /// <summary>The width of the registers.</summary>
    public int Bits { get; }

    public Potential Potential { get; }

    public Equilibrium Start { get; }

    /// <summary>The same at the temperature of <see cref="WidenedNoise"/>; null if the potential does not hold so hot a particle.</summary>
    public Equilibrium? HotStart => hotStart.Value;

    /// <summary>The terms of the controls alone. Where all lanes share the controls, a loop is given these in their place.</summary>
    public Interpreter SharedTerms { get; }

    /// <summary>Changes of shared controls, each followed by motion.</summary>
    public LaneLoop Scheduled => scheduled.Value;

    /// <summary>One change of controls that differ from lane to lane, and the motion after it.</summary>
    public LaneLoop Steered => steered.Value;

    /// <summary>Motion at fixed, shared controls. Each step starts with a look at the margin.</summary>
    public LaneLoop Resting => resting.Value;

    /// <summary>Fills the margin and the soft failure. Its settings are 1/width and the near miss of a <see cref="Softness"/>.</summary>
    public LaneLoop Judging => judging.Value;

    /// <summary>The settings of a loop whose substeps take this long.</summary>
    public double[] SettingsOf(double step)
    {
        if (Task.Overdamped) return [step, step / 2, -step, Math.Sqrt(2 * step)];
        double lost = PortableMath.Decayed(step / Task.Quality);
        double variance = lost * (2 - lost);
        double memory = variance * Task.Quality / 2;
        return [step, step / 2, -step * (1 - lost / 2), Math.Sqrt(variance), -lost, memory, step - memory];
    }

    private static Term Sum(Term a, Term b) => Exactly(Operation.Add, a, b);

    private static Term Product(Term a, Term b) => Exactly(Operation.Multiply, a, b);

    private Lazy<LaneLoop> Compiled(LaneProgram program) => new(() => LoopCompiler.Compile(program, Bits));

    private Term Row(StateRow row) => graph.Leaf(Operation.State, (int)row);

    private Term Setting(StepSetting setting) => graph.Leaf(Operation.Setting, (int)setting);

    private Term At(Term function, Term x) => Substitute(function, term => term == graph.X ? x : null);

    private Dictionary<Term, Term> Jump(Term energy)
    {
        Term? Previous(Term term) => term.Operation == Operation.Control ? graph.Leaf(Operation.PreviousControl, term.Index) : null;
        Term before = Substitute(energy, Previous);
        Dictionary<Term, Term> next = new() { [Row(StateRow.Work)] = Sum(Row(StateRow.Work), Exactly(Operation.Subtract, energy, before)) };
        if (!ChecksStep || Task.Overdamped) return next;

        next[Row(StateRow.StepError)] = Sum(Row(StateRow.StepError), Exactly(Operation.Subtract, before, Row(StateRow.ExpectedEnergy)));
        next[Row(StateRow.ExpectedEnergy)] = energy;
        return next;
    }

    private Dictionary<Term, Term> Move(Term slope)
    {
        Dictionary<Term, Term> next = Task.Overdamped ? MoveOverdamped(slope) : MoveUnderdamped(slope);
        Term integral = Row(StateRow.SquaredPosition);
        if (!Task.Timed) next[integral] = Fma(Product(Setting(StepSetting.Step), next[graph.X]), next[graph.X], integral);
        return next;
    }

    private Dictionary<Term, Term> MoveUnderdamped(Term slope)
    {
        Term halfStep = Setting(StepSetting.HalfStep);
        Term midpoint = Fma(halfStep, graph.V, graph.X);
        Term midSlope = At(slope, midpoint);
        Term fromBath = Fma(Setting(StepSetting.Friction), graph.V, Product(Setting(StepSetting.Kick), graph.Leaf(Operation.Noise, 0)));
        Term velocity = Fma(Setting(StepSetting.Push), midSlope, Sum(graph.V, fromBath));
        Dictionary<Term, Term> next = new() { [graph.X] = Fma(halfStep, velocity, midpoint), [graph.V] = velocity };
        Term expected = Row(StateRow.ExpectedEnergy);
        if (ChecksStep) next[expected] = Fma(midSlope, Exactly(Operation.Subtract, next[graph.X], graph.X), expected);
        if (Task.Timed) return next;

        // The bath meets the velocity in the middle of the step, and takes its mean square a little way towards 1. The exact integral of
        // that mean over the step gives the heat, with no error of first order.
        Term midVelocity = Exactly(Operation.Subtract, graph.V, Product(halfStep, midSlope));
        Term integral = Fma(Product(Setting(StepSetting.Memory), midVelocity), midVelocity, Setting(StepSetting.Forgotten));
        next[Row(StateRow.SquaredVelocity)] = Sum(Row(StateRow.SquaredVelocity), integral);
        return next;
    }

    private Dictionary<Term, Term> MoveOverdamped(Term slope)
    {
        Term push = Setting(StepSetting.Push);
        Term kicked = Fma(Setting(StepSetting.Kick), graph.Leaf(Operation.Noise, 0), graph.X);
        Term predicted = Fma(push, slope, kicked);
        Term halfPush = Product(graph.Number(0.5), push);
        Term predictedSlope = At(slope, predicted);
        Dictionary<Term, Term> next = new() { [graph.X] = Fma(halfPush, Sum(slope, predictedSlope), kicked) };
        if (!ChecksStep) return next;

        Term change = Exactly(Operation.Subtract, predictedSlope, slope);
        Term excess = Fma(Product(Setting(StepSetting.Step), change), change, graph.Number(-TrustedChangeOfForce));
        next[Row(StateRow.StepError)] = Sum(Row(StateRow.StepError), Algebra.Max(excess, graph.Number(0)));
        return next;
    }

    private Dictionary<Term, Term> Judge(Term margin, Term leastMargin)
    {
        Term sharpness = graph.Leaf(Operation.Setting, 0);
        Term nearMiss = graph.Leaf(Operation.Setting, 1);
        Term one = graph.Number(1);
        Term Blurred(Term value) => Exactly(Operation.Divide, one, Sum(one, Series.Exp(Product(sharpness, value))));

        Term soft = Algebra.Max(Blurred(margin), Product(nearMiss, Blurred(leastMargin)));
        Term miss = Algebra.Min(margin, graph.Number(0));
        return new() { [Row(StateRow.Margin)] = margin, [Row(StateRow.SoftFailure)] = Fma(graph.Number(-CostOfDistance), miss, soft) };
    }
}
