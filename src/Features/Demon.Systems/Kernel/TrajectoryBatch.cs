using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Systems.Model;
using Demon.Systems.Starts;

namespace Demon.Systems.Kernel;

/// <summary>
/// Takes 64 trajectories of each of several protocols through a task, all on the same noise: <see cref="Start"/>, <see cref="Advance"/>,
/// and for a timed task <see cref="Finish"/>. It can then start again. It serves one thread.
/// </summary>
internal abstract unsafe class TrajectoryBatch : IDisposable
{
    protected const int Lanes = Ensemble.Lanes;

    private readonly int stateLength;
    private readonly float* states;
    private readonly float* restSettings;

    protected TrajectoryBatch(Dynamics dynamics, TimeGrid grid, int count, Sampler noise, CancellationToken cancellation)
    {
        Dynamics = dynamics;
        Grid = grid;
        Count = count;
        Noise = noise;
        Cancellation = cancellation;
        stateLength = dynamics.StateRows * Lanes;
        states = Arena.Rows<float>(count * dynamics.StateRows);
        restSettings = Arena.Singles(dynamics.SettingsOf(Task.Rest / Math.Max(1, grid.RestSubsteps)));
    }

    public int Count { get; }

    /// <summary>So many intervals have passed.</summary>
    public long Clock { get; protected set; }

    public Dynamics Dynamics { get; }

    public PotentialTask Task => Dynamics.Task;

    public TimeGrid Grid { get; }

    public Sampler Noise { get; }

    protected Arena Arena { get; } = new();

    protected CancellationToken Cancellation { get; }

    /// <summary>This step of the protocol comes next. A cycle begins again after its last.</summary>
    protected int Step => (int)(Task.Kind.HasDeadline ? Clock : Clock % Task.Steps);

    /// <summary>The genomes follow one another. The sampler stays the caller's.</summary>
    public static TrajectoryBatch Create(
        Dynamics dynamics, TimeGrid grid, ReadOnlySpan<double> genomes, Sampler noise, CancellationToken cancellation) =>
        dynamics.Shape.IsSchedule && dynamics.Task.Kind.HasDuration
            ? new ScheduleBatch(dynamics, grid, genomes, noise, cancellation)
            : new FeedbackBatch(dynamics, grid, genomes, noise, cancellation);

    /// <summary>The first rows are those of the task's layout.</summary>
    public Span<float> Row(int protocol, int row) => new(State(protocol) + row * Lanes, Lanes);

    /// <summary>Says whether a trajectory has run away, or has gone where a formula has no value.</summary>
    public bool HasEscaped(int protocol, int lane)
    {
        float* state = State(protocol) + lane;
        float distance = 0;
        for (int row = 0; row < Dynamics.Layout.Positions.Count; row++) distance += Math.Abs(state[row * Lanes]);
        return !(distance < Equilibrium.Reach && float.IsFinite(state[Dynamics.WorkRow * Lanes]));
    }

    public abstract double Control(int protocol, int control, int lane);

    /// <summary>Starts new trajectories in the steady state.</summary>
    [MethodImpl(Compile.Loop)]
    public void Start()
    {
        var first = new Span<float>(states, stateLength);
        first.Clear();
        Noise.Begin();
        Dynamics.Start.Draw(Noise, states, Grid.Refinement, Cancellation);
        foreach (int row in Dynamics.WaitingRows) Noise.FillExponential(states + row * Lanes);
        Row(0, Dynamics.LeastMarginRow).Fill(float.PositiveInfinity);
        KeepInitial(0);
        for (int protocol = 1; protocol < Count; protocol++) first.CopyTo(new Span<float>(State(protocol), stateLength));
        LeadIn();
        Clock = 0;
    }

    [MethodImpl(Compile.Loop)]
    public void ClearSums()
    {
        for (int protocol = 0; protocol < Count; protocol++)
        {
            foreach (int row in Dynamics.SumRows) Rows.Fill(State(protocol) + row * Lanes, 0);
        }
    }

    /// <summary>Sets the controls and lets the system move, so many times.</summary>
    public abstract void Advance(int steps);

    /// <summary>Sets the controls to their end values, lets the system rest, and writes the columns into their rows.</summary>
    [MethodImpl(Compile.Loop)]
    public void Finish()
    {
        const int PerCheck = TimeGrid.SubstepsPerCheck;
        Ending ending = Dynamics.Ending!;
        JumpToEnd();
        for (int protocol = 0; protocol < Count; protocol++) ending.Closing?.Invoke(State(protocol), null, null, null, null, 1, 0);

        int checks = ending.Resting is null ? 0 : Grid.RestSubsteps / PerCheck;
        int atOnce = Sampler.SubstepsAtOnce(PerCheck * Dynamics.Noises);
        for (int done = 0; done < checks; done += atOnce)
        {
            Cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(atOnce, checks - done);
            float* noise = Noise.Take(count * PerCheck * Dynamics.Noises);
            ending.Resting!.Run(Count, states, null, null, restSettings, noise, count, PerCheck);
        }

        for (int protocol = 0; protocol < Count; protocol++) ending.Judging(State(protocol), null, null, null, null, 1, 0);
    }

    /// <summary>Gives what <see cref="Finish"/> has written: a row for each column of each protocol in turn.</summary>
    [MethodImpl(Compile.Loop)]
    public void ReadColumns(Span<double> values)
    {
        int[] rows = Dynamics.ColumnRows;
        fixed (double* first = values[..(Count * rows.Length * Lanes)])
        {
            for (int column = 0; column < rows.Length; column++)
            {
                bool isSquared = Dynamics.Columns.All[column].IsSquared;
                for (int protocol = 0; protocol < Count; protocol++)
                {
                    double* own = first + (protocol * rows.Length + column) * Lanes;
                    Rows.Widen(State(protocol) + rows[column] * Lanes, own);
                    for (int lane = 0; isSquared && lane < Lanes; lane++) own[lane] *= own[lane];
                }
            }
        }
    }

    public void Dispose() => Arena.Dispose();

    protected float* State(int protocol) => states + protocol * stateLength;

    /// <summary>Copies the rows of the layout to those of their values at the start.</summary>
    protected void KeepInitial(int protocol)
    {
        int length = Dynamics.Layout.Rows * Lanes;
        new Span<float>(State(protocol), length).CopyTo(new Span<float>(State(protocol) + length, length));
    }

    /// <summary>Runs what comes before time 0.</summary>
    protected virtual void LeadIn()
    {
    }

    protected abstract void JumpToEnd();
}
