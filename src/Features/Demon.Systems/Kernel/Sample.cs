using System.Runtime.CompilerServices;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>What is averaged over trajectories. In a steady task each is a mean over the time of one trajectory.</summary>
internal enum Observable
{
    /// <summary>Done on the particle: in all, or in a steady task per relaxation time.</summary>
    Work,
    Failure,

    /// <summary>The failure plus the price of the work.</summary>
    Objective,

    /// <summary>exp(−(W − ΔF)).</summary>
    Jarzynski,

    SquaredPosition,
    SquaredVelocity,

    /// <summary>Of a steady task: the mean of x² in the second half of a trajectory less that in the first.</summary>
    Drift,
}

/// <summary>Sums over independent trajectories, in constant memory. The sums of several samples add up to those of one.</summary>
internal readonly ref struct Sample(Span<double> sums)
{
    /// <summary>How many stayed, how many escaped, and the sum and the sum of squares of each observable.</summary>
    public const int Width = 2 + 2 * ((int)Observable.Drift + 1);

    private readonly Span<double> sums = sums;

    public double Escaped => sums[1];

    public double Trajectories => sums[0] + sums[1];

    /// <summary>Over the trajectories that did not escape.</summary>
    public Estimate Mean(Observable observable) =>
        new(sums[2 + 2 * (int)observable] / sums[0], Deviation(observable) / Math.Sqrt(sums[0]));

    public double Deviation(Observable observable)
    {
        double sum = sums[2 + 2 * (int)observable];
        double squares = sums[3 + 2 * (int)observable];
        return Math.Sqrt(Math.Max(0, squares - sum * sum / sums[0]) / (sums[0] - 1));
    }

    /// <summary>Runs 64 trajectories of a timed task, and adds those of the batch's first protocol.</summary>
    /// <param name="batch">The batch.</param>
    /// <param name="task">Its task.</param>
    /// <param name="freeEnergyChange">Null to leave out Jarzynski's mean.</param>
    /// <param name="workPrice">What 1 kT of work adds to the objective.</param>
    [MethodImpl(Compile.Loop)]
    public void AddTimed(Batch batch, PotentialTask task, double? freeEnergyChange, double workPrice)
    {
        batch.Start();
        batch.Advance(task.Steps);
        batch.Finish();
        Span<float> work = batch.Row(0, StateRow.Work);
        Span<float> margins = batch.Row(0, StateRow.Margin);
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            if (!Count(batch.HasEscaped(0, lane))) continue;
            Add(Observable.Work, work[lane]);
            double failure = margins[lane] > 0 ? 0 : 1;
            Add(Observable.Failure, failure);
            Add(Observable.Objective, failure + workPrice * work[lane]);
            if (freeEnergyChange is { } change) Add(Observable.Jarzynski, PortableMath.Exp(change - work[lane]));
        }
    }

    /// <summary>Adds the trajectories of a steady run's first protocol.</summary>
    public void AddSteady(SteadyRun run)
    {
        for (int lane = 0; lane < Ensemble.Lanes; lane++)
        {
            if (!Count(run.HasEscaped(0, lane))) continue;
            Add(Observable.Work, run.WorkRate(0, lane));
            Add(Observable.SquaredPosition, run.SquaredPosition(0, lane));
            Add(Observable.SquaredVelocity, run.SquaredVelocity(0, lane));
            Add(Observable.Drift, run.Drift(0, lane));
        }
    }

    /// <returns>Whether the trajectory has values to add.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Count(bool escaped)
    {
        sums[escaped ? 1 : 0]++;
        return !escaped;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Observable observable, double value)
    {
        sums[2 + 2 * (int)observable] += value;
        sums[3 + 2 * (int)observable] += value * value;
    }
}
