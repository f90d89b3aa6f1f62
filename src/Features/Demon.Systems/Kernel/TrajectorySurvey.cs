using Demon.Physics.Kernel;
using Demon.Systems.Model;
using MathNet.Numerics.Statistics;

namespace Demon.Systems.Kernel;

/// <summary>Holds the controls of all trajectories in the interval that ends at a time, and those of one with its position.</summary>
internal sealed record ControlMoment(double Time, RunningStatistics[] Controls, double[] Example, double Position);

/// <summary>Holds the particles at one time, and the means of the controls that they had just felt.</summary>
internal sealed record Snapshot(double Time, RunningStatistics[] Controls, List<float> Positions)
{
    public double[] MeanControls => Array.ConvertAll(Controls, control => control.Mean);
}

/// <summary>Follows a limited number of trajectories of one protocol closely, for figures. Those that have escaped are left out.</summary>
internal sealed class TrajectorySurvey(TrajectoryBatch batch)
{
    private const int Lanes = Ensemble.Lanes;
    private const int MostMoments = 1000;
    private const int MostBetweenMoments = 20;
    private const int SnapshotsOnTheWay = 4;

    // In a timed task, the controls are followed in so many groups of trajectories.
    private const int TracedGroups = 8;

    // In a steady task, the controls are followed for a while, and then the particles are looked at now and again.
    private const double TracedTime = 20;
    private const double TimeBetweenLooks = 1;

    private readonly PotentialTask task = batch.Task;
    private readonly SortedDictionary<long, ControlMoment> moments = [];
    private readonly SortedDictionary<long, Snapshot> snapshots = [];

    /// <summary>They begin at time 0, where the controls have not been set yet.</summary>
    public IReadOnlyCollection<ControlMoment> Moments => moments.Values;

    /// <summary>Those of a timed task go from the start to after the rest. A steady task has one.</summary>
    public IReadOnlyCollection<Snapshot> Snapshots => snapshots.Values;

    /// <summary>It is done on the particle in a whole trajectory, or at one event of a steady task.</summary>
    public List<float> Work { get; } = [];

    public long Events { get; private set; }

    public void FollowTimed(int groups, bool hasFeedback)
    {
        for (int group = 0; group < groups; group++) FollowGroup(traced: group < (hasFeedback ? TracedGroups : 1));
    }

    public void FollowSteady(int looks, int burnIn)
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

    private IEnumerable<int> Survivors() => Enumerable.Range(0, Lanes).Where(lane => !batch.HasEscaped(0, lane));

    private RunningStatistics[] NewStatistics() => [.. task.Controls.Select(_ => new RunningStatistics())];

    private void FollowGroup(bool traced)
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

    private void Trace(long step)
    {
        if (!moments.TryGetValue(step, out ControlMoment? moment))
        {
            double[] example = [.. task.Controls.Select((_, control) => batch.Control(0, control, 0))];
            moment = moments[step] = new ControlMoment(step * task.Step, NewStatistics(), example, batch.Variable(0, 0)[0]);
        }

        Push(moment.Controls, (control, lane) => batch.Control(0, control, lane));
    }

    private void Look(long order, double time, Func<int, int, double>? controls)
    {
        if (!snapshots.TryGetValue(order, out Snapshot? snapshot)) snapshot = snapshots[order] = new Snapshot(time, NewStatistics(), []);
        if (controls is not null) Push(snapshot.Controls, controls);
        snapshot.Positions.AddRange(Survivors().Select(lane => batch.Variable(0, 0)[lane]));
    }

    private void Push(RunningStatistics[] statistics, Func<int, int, double> value)
    {
        foreach (int lane in Survivors())
        {
            for (int control = 0; control < statistics.Length; control++) statistics[control].Push(value(control, lane));
        }
    }

    private void CollectWork() => Work.AddRange(Survivors().Select(lane => batch.Row(0, StateRow.Work)[lane]));
}
