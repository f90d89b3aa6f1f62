using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Systems.Means;

namespace Demon.Systems.Kernel;

/// <summary>Finds each trajectory's value of each column, for a batch of a task without an end.</summary>
internal sealed class SteadyRun(TrajectoryBatch batch)
{
    private const int Lanes = Ensemble.Lanes;

    // The kernel adds in single precision, so its sums are moved to doubles after about so many steps of the integrator.
    private const int SubstepsPerSum = 512;

    private readonly Dynamics dynamics = batch.Dynamics;
    private readonly IReadOnlyList<Observable> columns = batch.Dynamics.Columns.All;

    /// <summary>
    /// Discards the burn-in, and then measures two halves. The values are a row for each column of each protocol in turn.
    /// </summary>
    [MethodImpl(Compile.Loop)]
    public void Simulate(long burnIn, long intervals, Span<double> values)
    {
        batch.Start();
        for (long left = burnIn; left > 0; left -= int.MaxValue) batch.Advance((int)Math.Min(left, int.MaxValue));
        batch.ClearSums();
        double[] first = Measure(intervals / 2);
        double[] second = Measure(intervals / 2);
        for (int i = 0; i < first.Length; i++)
            values[i] = columns[i / Lanes % columns.Count].IsTrend ? second[i] - first[i] : (first[i] + second[i]) / 2;

        for (int protocol = 0; protocol < batch.Count; protocol++)
        {
            for (int lane = 0; lane < Lanes; lane++)
            {
                if (batch.HasEscaped(protocol, lane)) values[protocol * columns.Count * Lanes + lane] = double.NaN;
            }
        }
    }

    private static bool IsSummed(Observable column) => column.Statistic is Statistic.Average or Statistic.Growth;

    [MethodImpl(Compile.Loop)]
    private double[] Measure(long intervals)
    {
        double[] values = new double[batch.Count * columns.Count * Lanes];
        double time = intervals * batch.Task.Step;
        AddPresent(Statistic.Rate, -1 / time, values);

        // A square is that of one cycle's sum. Without one, the whole time is summed at once.
        long length = columns.Any(column => column.IsSquared) ? batch.Task.Steps : intervals;
        for (long done = 0; done < intervals; done += length) AddSums(length, share: (double)length / intervals, values);
        AddPresent(Statistic.Rate, 1 / time, values);
        AddPresent(Statistic.Final, 1, values);
        return values;
    }

    [MethodImpl(Compile.Loop)]
    private void AddSums(long intervals, double share, Span<double> values)
    {
        // Several columns may be made from one row.
        int[] rows = [.. dynamics.ColumnRows.Where((_, column) => IsSummed(columns[column])).Distinct()];
        double[] sums = new double[batch.Count * rows.Length * Lanes];
        int block = Math.Max(1, SubstepsPerSum / batch.Grid.Substeps);
        for (long left = intervals; left > 0; left -= block)
        {
            batch.Advance((int)Math.Min(block, left));
            for (int i = 0; i < batch.Count * rows.Length; i++)
                Rows.MoveTo(batch.Row(i / rows.Length, rows[i % rows.Length]), sums.AsSpan(i * Lanes));
        }

        double time = intervals * batch.Task.Step;
        for (int i = 0; i < batch.Count * columns.Count; i++)
        {
            (int protocol, int column) = Math.DivRem(i, columns.Count);
            if (!IsSummed(columns[column])) continue;
            int first = (protocol * rows.Length + Array.IndexOf(rows, dynamics.ColumnRows[column])) * Lanes;
            bool isSquared = columns[column].IsSquared;
            for (int lane = 0; lane < Lanes; lane++)
            {
                double mean = sums[first + lane] / time;
                values[i * Lanes + lane] += share * (isSquared ? mean * mean : mean);
            }
        }
    }

    /// <summary>Adds a multiple of the present value of each formula that has this statistic.</summary>
    [MethodImpl(Compile.Loop)]
    private void AddPresent(Statistic statistic, double factor, Span<double> values)
    {
        int[] chosen = [.. Enumerable.Range(0, columns.Count).Where(column => columns[column].Statistic == statistic)];
        if (chosen.Length == 0) return;
        double[] state = new double[dynamics.StateRows];
        double[] controls = new double[batch.Task.Controls.Count];
        for (int i = 0; i < batch.Count * Lanes; i++)
        {
            (int protocol, int lane) = Math.DivRem(i, Lanes);
            for (int row = 0; row < state.Length; row++) state[row] = batch.Row(protocol, row)[lane];
            for (int control = 0; control < controls.Length; control++) controls[control] = batch.Control(protocol, control, lane);
            foreach (int column in chosen)
                values[(protocol * columns.Count + column) * Lanes + lane] += factor * dynamics.Values[column].At(state, controls);
        }
    }
}
