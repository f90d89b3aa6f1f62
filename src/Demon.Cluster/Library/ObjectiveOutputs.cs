using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>Any objective as rows of numbers: a genome's score, and then an excess for each constraint.</summary>
internal sealed class ObjectiveOutputs(IObjective objective)
{
    public Constraint[] Constraints { get; } = objective is IConstrainedObjective constrained ? ConstraintsOf(constrained) : [];

    public int Width => 1 + Constraints.Length;

    /// <summary>One row for each genome, one after another.</summary>
    public double[] Sample(ReadOnlySpan<double> genomes, ulong noise)
    {
        int dimension = objective.Dimension;
        double[] rows = new double[genomes.Length / dimension * Width];
        if (objective is not IConstrainedObjective constrained)
        {
            objective.ScoreBatch(genomes, noise, rows);
            return rows;
        }

        for (int i = 0; i < rows.Length / Width; i++)
            rows[i * Width] = constrained.Score(genomes.Slice(i * dimension, dimension), noise, rows.AsSpan(i * Width + 1, Width - 1));
        return rows;
    }

    /// <exception cref="ArgumentException">The objective's counts or its tolerance are out of range.</exception>
    private static Constraint[] ConstraintsOf(IConstrainedObjective objective)
    {
        int inequalities = objective.Constraints - objective.Equations;
        if (objective.Equations < 0 || inequalities < 0)
            throw new ArgumentException("The objective's Equations must be from 0 to its Constraints, which include them.");
        if (!(objective.Tolerance >= 0 && double.IsFinite(objective.Tolerance)))
            throw new ArgumentException("The objective's Tolerance must be a number that is 0 or more.");
        if (objective.Equations > 0 && objective.Tolerance == 0)
            throw new ArgumentException("An objective with Equations needs a Tolerance above 0, since rounding alone would break them.");
        return [.. Enumerable.Range(0, objective.Constraints).Select(k => new Constraint(k >= inequalities, objective.Tolerance))];
    }
}
