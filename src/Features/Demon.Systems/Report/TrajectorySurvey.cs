using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;
using MathNet.Numerics.Statistics;

namespace Demon.Systems.Report;

/// <summary>Holds the controls of all trajectories in the interval that ends at a time, and those of one with its places.</summary>
internal sealed record ControlMoment(double Time, RunningStatistics[] Controls, double[] Example, double[] Places);

/// <summary>
/// Holds the trajectories at one time, with a list for each place that is shown, and the controls that they had just felt.
/// </summary>
internal sealed record Snapshot(double Time, RunningStatistics[] Controls, List<float>[] Places)
{
    public double[] MeanControls => Array.ConvertAll(Controls, control => control.Mean);

    // A cycle keeps these three: the work since it began, the whole energy, and the slope of the energy by its first control.
    public RunningStatistics Work { get; } = new();

    public RunningStatistics Energy { get; } = new();

    public RunningStatistics Response { get; } = new();
}

/// <summary>Follows a limited number of trajectories of one protocol closely, for figures. Those that have escaped are left out.</summary>
internal sealed class TrajectorySurvey(TrajectoryBatch batch, ShownValues shown)
{
    private const int Lanes = Ensemble.Lanes;
    private const int MostMoments = 1000;
    private const int MostBetweenMoments = 20;
    private const int MostSnapshots = 100;

    // With feedback, the controls are followed in so many groups of trajectories.
    private const int TracedGroups = 8;

    // In a steady task, the controls are followed for so many relaxations, and then the system is looked at once in each.
    private const double TracedRelaxations = 20;

    private readonly PotentialTask task = batch.Task;
    private readonly SortedDictionary<long, ControlMoment> moments = [];
    private readonly SortedDictionary<long, Snapshot> snapshots = [];
    private readonly double[] state = new double[batch.Dynamics.Layout.Rows];
    private readonly double[] controls = new double[batch.Task.Controls.Count];
    private bool isAtEnd;

    public ShownValues Shown => shown;

    /// <summary>They begin at time 0, where the controls have not been set yet.</summary>
    public IReadOnlyCollection<ControlMoment> Moments => moments.Values;

    /// <summary>They go through the duration, and the last may be after a rest. A steady task has one.</summary>
    public IReadOnlyCollection<Snapshot> Snapshots => snapshots.Values;

    /// <summary>It is done on the system in a whole trajectory, in one cycle, or at one event of a steady task.</summary>
    public List<float> Work { get; } = [];

    public long Events { get; private set; }

    private Span<float> WorkRow => batch.Row(0, batch.Dynamics.WorkRow);

    public void FollowTimed(int groups)
    {
        for (int group = 0; group < groups; group++)
        {
            batch.Start();
            FollowDuration(group);
            batch.Finish();
            isAtEnd = true;
            if (task.Rest > 0) Look(long.MaxValue, task.Duration + task.Rest);
            isAtEnd = false;
            CollectWork();
        }

        Events = (long)Lanes * groups * task.Steps;
    }

    public void FollowCycles(int cycles, int burnIn)
    {
        batch.Start();
        batch.Advance((burnIn + task.Steps - 1) / task.Steps * task.Steps);
        for (int cycle = 0; cycle < cycles; cycle++)
        {
            WorkRow.Clear();
            FollowDuration(cycle);
            CollectWork();
        }

        Events = Lanes * batch.Clock;
    }

    public void FollowSteady(int looks, int burnIn, double relaxation)
    {
        batch.Start();
        batch.Advance(burnIn);
        double tracedSteps = TracedRelaxations * relaxation / task.Step;
        int between = (int)Math.Min(MostBetweenMoments, Math.Ceiling(tracedSteps / MostMoments));
        int traced = (int)Math.Clamp(tracedSteps / between, 20, MostMoments);
        for (int i = 0; i <= traced; i++)
        {
            Trace(i * between);
            batch.Advance(between);
        }

        for (int look = 0; look < looks; look++)
        {
            batch.Advance((int)Math.Min(1000, relaxation / task.Step));
            WorkRow.Clear();
            batch.Advance(1);
            Look(0, 0);
            CollectWork();
        }

        Events = Lanes * batch.Clock;
    }

    private IEnumerable<int> Survivors() => Enumerable.Range(0, Lanes).Where(lane => !batch.HasEscaped(0, lane));

    private RunningStatistics[] NewStatistics() => [.. task.Controls.Select(_ => new RunningStatistics())];

    private void FollowDuration(int group)
    {
        HashSet<int> Spread(int parts) => [.. Enumerable.Range(0, parts + 1).Select(i => (int)((long)i * task.Steps / parts))];
        HashSet<int> looks = Spread(MostSnapshots);
        HashSet<int> traces = group < (batch.Dynamics.Shape.HasFeedback ? TracedGroups : 1) ? Spread(MostMoments) : [];
        long begun = batch.Clock;
        foreach (int step in looks.Union(traces).Order())
        {
            batch.Advance((int)(begun + step - batch.Clock));
            if (traces.Contains(step)) Trace(step);
            if (looks.Contains(step)) Look(step, step * task.Step);
        }
    }

    /// <summary>Evaluates formulas for one trajectory, and leaves its controls in their field.</summary>
    private double[] Evaluate(Interpreter formulas, int lane)
    {
        for (int row = 0; row < state.Length; row++) state[row] = batch.Row(0, row)[lane];
        for (int i = 0; i < controls.Length; i++) controls[i] = isAtEnd ? task.Controls[i].End : batch.Control(0, i, lane);
        return formulas.All(state, controls);
    }

    private void Trace(long step)
    {
        if (!moments.TryGetValue(step, out ControlMoment? moment))
        {
            double[] places = Evaluate(shown.Places, lane: 0);
            moment = moments[step] = new ControlMoment(step * task.Step, NewStatistics(), [.. controls], places);
        }

        foreach (int lane in Survivors())
        {
            for (int control = 0; control < controls.Length; control++) moment.Controls[control].Push(batch.Control(0, control, lane));
        }
    }

    private void Look(long order, double time)
    {
        if (!snapshots.TryGetValue(order, out Snapshot? snapshot))
            snapshot = snapshots[order] = new Snapshot(time, NewStatistics(), [.. shown.Labels.Select(_ => new List<float>())]);
        foreach (int lane in Survivors())
        {
            double[] places = Evaluate(shown.Places, lane);
            for (int i = 0; i < places.Length; i++) snapshot.Places[i].Add((float)places[i]);
            for (int i = 0; i < controls.Length && snapshot.Controls[i].Count < TracedGroups * Lanes; i++)
                snapshot.Controls[i].Push(controls[i]);
            if (shown.OfCycle?.All(state, controls) is not [var energy, var response]) continue;
            snapshot.Work.Push(WorkRow[lane]);
            snapshot.Energy.Push(energy);
            snapshot.Response.Push(response);
        }
    }

    private void CollectWork() => Work.AddRange(Survivors().Select(lane => WorkRow[lane]));
}
