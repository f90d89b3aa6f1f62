using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>
/// Takes 64 trajectories of each of several protocols through a task, all on the same noise: <see cref="Start"/>, <see cref="Advance"/>,
/// and for a timed task <see cref="Finish"/>. It can then start again. None of these allocates. It serves one thread.
/// </summary>
internal abstract unsafe class TrajectoryBatch : IDisposable
{
    protected const int Lanes = Ensemble.Lanes;

    private readonly int variables;
    private readonly int stateLength;
    private readonly float* states;
    private readonly float* endTerms;
    private readonly float* restSettings;

    protected TrajectoryBatch(Dynamics dynamics, TimeGrid grid, int count, Sampler noise, CancellationToken cancellation)
    {
        Dynamics = dynamics;
        Grid = grid;
        Count = count;
        Noise = noise;
        Cancellation = cancellation;
        variables = Task.Layout.Rows;
        stateLength = dynamics.StateRows * Lanes;
        states = Arena.Rows<float>(count * dynamics.StateRows);
        restSettings = Arena.Singles(dynamics.SettingsOf(Task.Rest / Math.Max(1, grid.RestSubsteps)));

        double[] terms = new double[dynamics.SharedTerms.Count];
        dynamics.SharedTerms.Evaluate([], Task.EndValues(), terms);
        endTerms = Arena.Singles(terms);
    }

    public int Count { get; }

    public long Clock { get; protected set; }

    protected Arena Arena { get; } = new();

    protected Dynamics Dynamics { get; }

    public PotentialTask Task => Dynamics.Task;

    public TimeGrid Grid { get; }

    public Sampler Noise { get; }

    protected CancellationToken Cancellation { get; }

    /// <summary>The genomes follow one another. The sampler stays the caller's.</summary>
    public static TrajectoryBatch Create(
        Dynamics dynamics, ControlShape shape, TimeGrid grid, ReadOnlySpan<double> genomes, Sampler noise,
        CancellationToken cancellation) =>
        shape.IsSchedule && dynamics.Task.Kind.HasDeadline
            ? new ScheduleBatch(dynamics, shape, grid, genomes, noise, cancellation)
            : new FeedbackBatch(dynamics, shape, grid, genomes, noise, cancellation);

    public Span<float> Row(int protocol, StateRow row) => new(State(protocol) + (variables + (int)row) * Lanes, Lanes);

    /// <summary>Gives a row of the task's layout. The first is x.</summary>
    public Span<float> Variable(int protocol, int row) => new(State(protocol) + row * Lanes, Lanes);

    /// <summary>Says whether a trajectory has run away, or has gone where the potential has no value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasEscaped(int protocol, int lane)
    {
        float* state = State(protocol) + lane;
        return !(Math.Abs(state[0]) < Equilibrium.Reach && float.IsFinite(state[(variables + (int)StateRow.Work) * Lanes]));
    }

    public abstract double Control(int protocol, int control, int lane);

    /// <summary>Starts new trajectories in equilibrium.</summary>
    [MethodImpl(Compile.Loop)]
    public virtual void Start()
    {
        Clock = 0;
        var first = new Span<float>(states, stateLength);
        first.Clear();
        Noise.Place(Dynamics.Start, states);
        for (int row = Task.Layout.Positions.Count; row < variables; row++) Rows.Copy(Noise.Take(1), states + row * Lanes);
        if (Dynamics.ExpectsEnergy)
        {
            double[] start = Task.StartValues();
            for (int lane = 0; lane < Lanes; lane++)
                Row(0, StateRow.ExpectedEnergy)[lane] = (float)Dynamics.Potential.Energy(states[lane], start);
        }

        Row(0, StateRow.LeastMargin).Fill(float.PositiveInfinity);
        for (int protocol = 1; protocol < Count; protocol++) first.CopyTo(new Span<float>(State(protocol), first.Length));
    }

    /// <summary>Sets the controls and lets the particles move, so many times.</summary>
    public abstract void Advance(int steps);

    /// <summary>Sets the controls to their end values, lets the particles rest, and judges them.</summary>
    [MethodImpl(Compile.Loop)]
    public void Finish(Softness? softness = null)
    {
        JumpToEnd();
        if (Task.Success is null) return;

        const int PerCheck = TimeGrid.SubstepsPerCheck;
        for (int done = 0; done < Grid.RestSubsteps; done += Sampler.Capacity)
        {
            Cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(Sampler.Capacity, Grid.RestSubsteps - done);
            float* noise = Noise.Take(rows);
            AtEndControls(Dynamics.Resting.Value, restSettings, noise, rows / PerCheck, PerCheck);
        }

        float* judgeSettings = stackalloc float[] { (float)(1 / (softness?.Width ?? 1)), (float)(softness?.NearMiss ?? 0) };
        AtEndControls(Dynamics.Judging.Value, judgeSettings, null, 1, 0);
    }

    public void RunToEnd(Softness? softness = null)
    {
        Start();
        Advance(Task.Steps);
        Finish(softness);
    }

    public void Dispose() => Arena.Dispose();

    protected float* State(int protocol) => states + protocol * stateLength;

    protected abstract void JumpToEnd();

    private void AtEndControls(LaneLoop loop, float* settings, float* noise, int steps, int substeps)
    {
        for (int protocol = 0; protocol < Count; protocol++) loop(State(protocol), endTerms, endTerms, settings, noise, steps, substeps);
    }
}
