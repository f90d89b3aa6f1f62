using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;

namespace Demon.Systems.Kernel;

/// <summary>Keeps each trajectory's means over time, for a batch of a steady task.</summary>
internal sealed class SteadyRun(TrajectoryBatch batch, double time)
{
    private const int Lanes = Ensemble.Lanes;

    // The kernel adds in single precision, so its sums are moved to doubles after about so many steps of the integrator.
    private const int SubstepsPerSum = 512;

    private static readonly StateRow[] Summed = [StateRow.Work, StateRow.StepError, StateRow.SquaredPosition, StateRow.SquaredVelocity];

    private readonly Dictionary<StateRow, double[]> sums = Summed.ToDictionary(row => row, _ => new double[batch.Count * Lanes]);
    private double[] firstSquares = [];

    /// <summary>Discards the burn-in, and then averages over an even number of intervals.</summary>
    public static SteadyRun Simulate(TrajectoryBatch batch, long burnIn, long intervals)
    {
        var run = new SteadyRun(batch, intervals * batch.Task.Step);
        batch.Start();
        run.Advance(burnIn);

        // Multiplying clears the sums, but keeps the NaN of a trajectory that has escaped.
        run.Collect();
        foreach (double[] row in run.sums.Values)
        {
            for (int i = 0; i < row.Length; i++) row[i] *= 0;
        }

        run.Advance(intervals / 2);
        run.firstSquares = [.. run.sums[StateRow.SquaredPosition]];
        run.Advance(intervals / 2);
        return run;
    }

    public bool HasEscaped(int protocol, int lane) =>
        batch.HasEscaped(protocol, lane) || !double.IsFinite(Mean(StateRow.Work, protocol, lane));

    public double Mean(StateRow integral, int protocol, int lane) => sums[integral][protocol * Lanes + lane] / time;

    /// <summary>A sum grows by this much in a relaxation time.</summary>
    public double Rate(StateRow sum, int protocol, int lane) => Mean(sum, protocol, lane) * batch.Task.RelaxationTime;

    /// <summary>Gives the <see cref="Observable.Drift"/> of the first protocol.</summary>
    public double Drift(int lane) => (sums[StateRow.SquaredPosition][lane] - 2 * firstSquares[lane]) / (time / 2);

    private void Advance(long intervals)
    {
        for (int block = Math.Max(1, SubstepsPerSum / batch.Grid.Substeps); intervals > 0; intervals -= block)
        {
            batch.Advance((int)Math.Min(block, intervals));
            Collect();
        }
    }

    [MethodImpl(Compile.Loop)]
    private void Collect()
    {
        foreach ((StateRow summed, double[] totals) in sums)
        {
            for (int protocol = 0; protocol < batch.Count; protocol++)
            {
                Span<float> row = batch.Row(protocol, summed);
                for (int lane = 0; lane < Lanes; lane++) totals[protocol * Lanes + lane] += row[lane];
                row.Clear();
            }
        }
    }
}
