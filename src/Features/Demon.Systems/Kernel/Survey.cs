using Demon.Physics.Kernel;
using Demon.Systems.Model;
using MathNet.Numerics.Statistics;

namespace Demon.Systems.Kernel;

/// <summary>The controls during one interval.</summary>
/// <param name="Time">At which the interval ends.</param>
/// <param name="Controls">Over trajectories.</param>
/// <param name="Example">The controls of one trajectory.</param>
/// <param name="Position">Of that trajectory, when the interval ends.</param>
internal sealed record ControlMoment(double Time, RunningStatistics[] Controls, double[] Example, double Position);

/// <summary>The particles at one time, and the means of the controls that they had just felt.</summary>
internal sealed record Snapshot(double Time, RunningStatistics[] Controls, List<float> Positions)
{
    public double[] MeanControls => Array.ConvertAll(Controls, control => control.Mean);
}

/// <summary>Follows a limited number of trajectories of one protocol closely, for figures. Those that have escaped are left out.</summary>
internal sealed class Survey
{
    private const int Lanes = Ensemble.Lanes;
    private const int MostMoments = 1000;
    private const int MostBetweenMoments = 20;
    private const int SnapshotsOnTheWay = 4;

    // Of a timed task, the controls are followed in so many groups of trajectories.
    private const int TracedGroups = 8;

    // Of a steady task: the time over which the controls are followed, and that between two looks at the particles.
    private const double TracedTime = 20;
    private const double TimeBetweenLooks = 1;

    private readonly PotentialTask task;
    private readonly Batch batch;
    private readonly SortedDictionary<long, ControlMoment> moments = [];
    private readonly SortedDictionary<long, Snapshot> snapshots = [];

    private Survey(PotentialTask task, Batch batch)
    {
        this.task = task;
        this.batch = batch;
    }

    /// <summary>From time 0, where the controls have not been set yet.</summary>
    public IReadOnlyCollection<ControlMoment> Moments => moments.Values;

    /// <summary>Of a timed task, from the start to after the rest. A steady task has one.</summary>
    public IReadOnlyCollection<Snapshot> Snapshots => snapshots.Values;

    /// <summary>Done on the particle: in a whole trajectory, or at one event of a steady task.</summary>
    public List<float> Work { get; } = [];

    public long Events { get; private set; }

    /// <param name="task">The task.</param>
    /// <param name="shape">The protocol's.</param>
    /// <param name="parameters">The protocol's.</param>
    /// <param name="grid">How finely to integrate.</param>
    /// <param name="size">How many values each distribution gets, in groups of 64; and the intervals that a steady task discards.</param>
    /// <param name="key">Of the noise.</param>
    /// <param name="cancellation">Looked at often.</param>
    public static Survey Of(
        PotentialTask task, ControlShape shape, double[] parameters, TimeGrid grid, (int Groups, int BurnIn) size, ulong key,
        CancellationToken cancellation)
    {
        var dynamics = new Dynamics(task);
        using var noise = new NoiseRows(key, dynamics.Bits, paired: false);
        using var batch = Batch.Create(dynamics, shape, grid, parameters, noise, cancellation);
        var survey = new Survey(task, batch);
        if (task.Timed)
        {
            for (int group = 0; group < size.Groups; group++) survey.FollowTimed(traced: group < (shape.HasFeedback ? TracedGroups : 1));
        }
        else
        {
            survey.FollowSteady(size.Groups, size.BurnIn);
        }

        return survey;
    }

    private IEnumerable<int> Survivors() => Enumerable.Range(0, Lanes).Where(lane => !batch.HasEscaped(0, lane));

    private RunningStatistics[] NewStatistics() => [.. task.Controls.Select(_ => new RunningStatistics())];

    private void FollowTimed(bool traced)
    {
        static IEnumerable<int> Spread(int steps, int parts) => Enumerable.Range(0, parts + 1).Select(i => (int)((long)i * steps / parts));
        HashSet<int> looks = [.. Spread(task.Steps, SnapshotsOnTheWay)];
        HashSet<int> traces = traced ? [.. Spread(task.Steps, Math.Min(task.Steps, MostMoments))] : [];
        batch.Start();
        foreach (int step in looks.Union(traces).Order())
        {
            batch.Advance(step - (int)batch.Clock);
            if (traces.Contains(step)) Trace(step);
            if (looks.Contains(step)) Look(step, step * task.Step, traced ? (control, lane) => batch.Control(0, control, lane) : null);
        }

        batch.Finish();
        if (task.Success is not null && task.Rest > 0)
            Look(long.MaxValue, task.Duration + task.Rest, traced ? (control, _) => task.Controls[control].End : null);
        CollectWork();
        Events += Lanes * task.Steps;
    }

    private void FollowSteady(int looks, int burnIn)
    {
        batch.Start();
        batch.Advance(burnIn);
        int between = (int)Math.Min(MostBetweenMoments, Math.Ceiling(TracedTime / MostMoments / task.Step));
        int traced = (int)Math.Clamp(TracedTime / task.Step / between, 20, MostMoments);
        for (int i = 0; i <= traced; i++)
        {
            Trace(i * between);
            batch.Advance(between);
        }

        for (int look = 0; look < looks; look++)
        {
            batch.Advance((int)Math.Min(1000, TimeBetweenLooks / task.Step));
            batch.Row(0, StateRow.Work).Clear();
            batch.Advance(1);
            Look(0, 0, (control, lane) => batch.Control(0, control, lane));
            CollectWork();
        }

        Events = Lanes * batch.Clock;
    }

    private void Trace(long step)
    {
        if (!moments.TryGetValue(step, out ControlMoment? moment))
        {
            double[] example = [.. task.Controls.Select((_, control) => batch.Control(0, control, 0))];
            moment = moments[step] = new ControlMoment(step * task.Step, NewStatistics(), example, batch.Row(0, StateRow.Position)[0]);
        }

        Push(moment.Controls, (control, lane) => batch.Control(0, control, lane));
    }

    private void Look(long order, double time, Func<int, int, double>? controls)
    {
        if (!snapshots.TryGetValue(order, out Snapshot? snapshot)) snapshot = snapshots[order] = new Snapshot(time, NewStatistics(), []);
        if (controls is not null) Push(snapshot.Controls, controls);
        Collect(StateRow.Position, snapshot.Positions);
    }

    private void Push(RunningStatistics[] statistics, Func<int, int, double> value)
    {
        foreach (int lane in Survivors())
        {
            for (int control = 0; control < statistics.Length; control++) statistics[control].Push(value(control, lane));
        }
    }

    private void CollectWork() => Collect(StateRow.Work, Work);

    private void Collect(StateRow row, List<float> values)
    {
        foreach (int lane in Survivors()) values.Add(batch.Row(0, row)[lane]);
    }
}
