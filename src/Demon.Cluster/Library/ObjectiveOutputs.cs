using Demon.Cluster.Calls;
using Demon.Cluster.Computing;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>Any objective as rows of numbers: a genome's score, and then an excess for each constraint.</summary>
internal sealed class ObjectiveOutputs(IObjective objective)
{
    private const int Attempts = 4;

    private readonly int dimension = objective.Dimension;
    private readonly IConstrainedObjective? constrained = objective as IConstrainedObjective;

    public Constraint[] Constraints { get; } = objective is IConstrainedObjective limited ? ConstraintsOf(limited) : [];

    public int Width => 1 + Constraints.Length;

    /// <summary>Whether it has a <see cref="IObjective.ScoreBatch"/> of its own. Otherwise each of its scores can be watched.</summary>
    public bool SharesWork { get; } = objective is not IConstrainedObjective && objective.GetType().GetInterfaceMap(typeof(IObjective))
        .TargetMethods.Any(method => method.Name.EndsWith(nameof(IObjective.ScoreBatch), StringComparison.Ordinal)
            && method.DeclaringType != typeof(IObjective));

    /// <summary>One row for each genome, one after another. A score that throws is tried again here, so a fault may pass.</summary>
    /// <exception cref="ObjectiveException">A score threw each time.</exception>
    public double[] Sample(ReadOnlySpan<double> genomes, ulong noise, CancellationToken cancellation)
    {
        int count = genomes.Length / dimension;
        double[] rows = new double[count * Width];
        RunningScore running = RunningScore.OfThisThread;
        if (SharesWork && TryScore(genomes, noise, rows, running, cancellation) is null) return rows;

        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<double> genome = genomes.Slice(i * dimension, dimension);
            for (int attempt = 1; TryScore(genome, noise, rows.AsSpan(i * Width, Width), running, cancellation) is { } error; attempt++)
            {
                if (attempt == Attempts) throw new ObjectiveException($"{ReasonOf(error).TrimEnd('.')}.{running.Subject}", error);
            }
        }

        return rows;
    }

    /// <summary>One attempt at one genome. Its caller decides where a failure is tried again.</summary>
    /// <exception cref="CallFailedException">The score threw.</exception>
    public void Call(ReadOnlySpan<double> genome, ulong noise, Span<double> row, CancellationToken cancellation)
    {
        if (TryScore(genome, noise, row, RunningScore.OfThisThread, cancellation) is { } error)
            throw new CallFailedException(ReasonOf(error), error);
    }

    private static string ReasonOf(Exception error) => $"{error.GetType().Name}: {error.Message}";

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

    /// <summary>Makes one call of the objective, and returns what that throws.</summary>
    private Exception? TryScore(
        ReadOnlySpan<double> genomes, ulong noise, Span<double> rows, RunningScore running, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        running.Cancellation = cancellation;
        running.Begin(genomes[..dimension], genomes.Length / dimension, noise);
        try
        {
            if (constrained is not null) rows[0] = constrained.Score(genomes, noise, rows[1..]);
            else if (SharesWork) objective.ScoreBatch(genomes, noise, rows);
            else rows[0] = objective.Score(genomes, noise);
            return null;
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            return error;
        }
    }
}
