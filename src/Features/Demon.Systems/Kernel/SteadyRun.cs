using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Kernel;

/// <summary>Runs a batch of a steady task, and keeps each trajectory's means over time.</summary>
internal sealed class SteadyRun
{
    private const int Lanes = Ensemble.Lanes;

    // The kernel adds in single precision, so its sums are moved to doubles after about so many steps of the integrator.
    private const int SubstepsPerSum = 512;

    private readonly Batch batch;
    private readonly int block;
    private readonly double time;
    private readonly double relaxationTime;
    private readonly double[] work;
    private readonly double[] stepErrors;
    private readonly double[] squaredPositions;
    private readonly double[] squaredVelocities;
    private readonly double[] firstSquaredPositions;

    /// <param name="batch">The protocols.</param>
    /// <param name="task">Their task.</param>
    /// <param name="grid">The batch's.</param>
    /// <param name="burnIn">Intervals to discard.</param>
    /// <param name="intervals">Intervals to average over: an even number.</param>
    public SteadyRun(Batch batch, PotentialTask task, TimeGrid grid, long burnIn, long intervals)
    {
        this.batch = batch;
        block = Math.Max(1, SubstepsPerSum / grid.Substeps);
        time = intervals * task.Step;
        relaxationTime = task.RelaxationTime;
        work = new double[batch.Count * Lanes];
        stepErrors = new double[work.Length];
        squaredPositions = new double[work.Length];
        squaredVelocities = new double[work.Length];

        batch.Start();
        Advance(burnIn);

        // Multiplying clears the sums, but keeps the NaN of a trajectory that has escaped.
        Collect();
        foreach (double[] sums in (double[][])[work, stepErrors, squaredPositions, squaredVelocities])
        {
            for (int i = 0; i < sums.Length; i++) sums[i] *= 0;
        }

        Advance(intervals / 2);
        firstSquaredPositions = [.. squaredPositions];
        Advance(intervals / 2);
    }

    public bool HasEscaped(int protocol, int lane) => batch.HasEscaped(protocol, lane) || !double.IsFinite(work[protocol * Lanes + lane]);

    /// <summary>The work done on the particle in a relaxation time.</summary>
    public double WorkRate(int protocol, int lane) => work[protocol * Lanes + lane] / time * relaxationTime;

    /// <summary>The <see cref="StateRow.StepError"/> of a relaxation time.</summary>
    public double StepErrorRate(int protocol, int lane) => stepErrors[protocol * Lanes + lane] / time * relaxationTime;

    public double SquaredPosition(int protocol, int lane) => squaredPositions[protocol * Lanes + lane] / time;

    public double SquaredVelocity(int protocol, int lane) => squaredVelocities[protocol * Lanes + lane] / time;

    /// <summary>See <see cref="Observable.Drift"/>.</summary>
    public double Drift(int protocol, int lane) =>
        (squaredPositions[protocol * Lanes + lane] - 2 * firstSquaredPositions[protocol * Lanes + lane]) / (time / 2);

    private void Advance(long intervals)
    {
        for (; intervals > 0; intervals -= block)
        {
            batch.Advance((int)Math.Min(block, intervals));
            Collect();
        }
    }

    private void Collect()
    {
        Collect(StateRow.Work, work);
        Collect(StateRow.StepError, stepErrors);
        Collect(StateRow.SquaredPosition, squaredPositions);
        Collect(StateRow.SquaredVelocity, squaredVelocities);
    }

    [MethodImpl(Compile.Loop)]
    private void Collect(StateRow integral, double[] sums)
    {
        for (int protocol = 0; protocol < batch.Count; protocol++)
        {
            Span<float> row = batch.Row(protocol, integral);
            for (int lane = 0; lane < Lanes; lane++) sums[protocol * Lanes + lane] += row[lane];
            row.Clear();
        }
    }
}
