using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies;

namespace Demon.Evolution;

/// <summary>One generation of a training. Values are NaN where genomes diverged.</summary>
/// <param name="Generation">Counted from 1.</param>
/// <param name="Cost">The effort spent up to and including this generation.</param>
/// <param name="Incumbent">The value of the previous generation's choice on fresh noise: free of selection's luck.</param>
/// <param name="Best">The value of this generation's winner: lucky.</param>
/// <param name="Median">The value of the genome ranked in the middle.</param>
/// <param name="Mutation">The mutation scale that bred this generation.</param>
/// <param name="Diverged">Genomes without a finite score.</param>
internal readonly record struct GenerationRecord(int Generation, long Cost, double Incumbent, double Best, double Median,
    double Mutation, int Diverged);

/// <summary>The end of a training.</summary>
/// <param name="Champion">The finalist that did best on new noise.</param>
/// <param name="Validation">The answer to <see cref="IProblem.Validation"/>, on noise that took no part in any choice.</param>
/// <param name="Cost">The effort of all generations and of the final, without the validation.</param>
internal sealed record TrainingOutcome(double[] Champion, double[] Validation, long Cost);

/// <summary>
/// A whole search as a sequence of rounds: the generations, a final among the best on new noise, and the champion's validation.
/// It computes no score itself, and belongs to one thread at a time.
/// </summary>
internal sealed class Training
{
    private readonly IProblem problem;
    private readonly StagedSearch strategy;
    private readonly AdaptiveSampling effort;
    private readonly List<GenerationRecord> history = [];
    private double[]? champion;
    private long finalCost;
    private Round? asked;

    public Training(IProblem problem, SearchSettings settings)
    {
        settings.Validate(problem.Space.Dimension);
        this.problem = problem;
        Settings = settings;
        strategy = new StagedSearch(problem.Space, settings);
        effort = new AdaptiveSampling(problem.MaxLevel);
    }

    public SearchSettings Settings { get; }

    /// <summary>Generations completed.</summary>
    public int Generation => history.Count;

    public IReadOnlyList<GenerationRecord> History => history;

    /// <summary>Null until the validation has been told.</summary>
    public TrainingOutcome? Outcome { get; private set; }

    private long Cost => history.Count == 0 ? 0 : history[^1].Cost;

    /// <summary>The round to evaluate next, or null at the end. Its genomes stay unchanged until <see cref="Tell"/>.</summary>
    public Round? Ask()
    {
        if (Outcome is not null) return null;
        return asked ??= Generation < Settings.Generations ? NewRound(problem.Scoring(effort.Level), strategy.Ask(), Purpose.Scoring)
            : champion is null ? NewRound(problem.Selection(effort.Level), strategy.Finalists(), Purpose.Selection)
            : NewRound(problem.Validation(champion), champion, Purpose.Validation);
    }

    public void Tell(double[] answer)
    {
        Round round = asked ?? throw new InvalidOperationException("Ask for a round before telling its answer.");
        asked = null;
        if (champion is not null)
        {
            Outcome = new TrainingOutcome(champion, answer, Cost + finalCost);
            return;
        }

        var tallies = new Tally[round.Count];
        double[] scores = new double[round.Count];
        long cost = 0;
        for (int i = 0; i < tallies.Length; i++)
        {
            tallies[i] = Tally.Read(answer, i, round.Workload.Segments);
            scores[i] = tallies[i].Score;
            cost += (long)tallies[i].Cost;
        }

        var ranking = Ranking.Of(scores);
        if (Generation >= Settings.Generations)
        {
            champion = round.Genomes.AsSpan(ranking.Order[0] * round.Dimension, round.Dimension).ToArray();
            finalCost = cost;
            return;
        }

        double ValueOf(int genome) => double.IsFinite(scores[genome]) ? tallies[genome].Value : double.NaN;
        history.Add(new GenerationRecord(
            Generation + 1, Cost + cost, ValueOf(0), ValueOf(ranking.Order[0]), ValueOf(ranking.Order[scores.Length / 2]),
            strategy.Mutation, scores.Length - ranking.Finite));
        effort.Observe(tallies, ranking);
        strategy.Tell(ranking);
    }

    /// <summary>Writes the state after the last completed generation. The final and the validation are simply repeated.</summary>
    public void Save(BinaryWriter writer)
    {
        writer.WriteHistory(history);
        effort.Save(writer);
        strategy.Save(writer);
    }

    /// <summary>Reads what <see cref="Save"/> wrote for the same problem and settings; only the number of generations may differ.</summary>
    /// <exception cref="InvalidDataException">The state belongs to a search of another size.</exception>
    public static Training Load(IProblem problem, SearchSettings settings, BinaryReader reader, int version = StateFormat.Version)
    {
        var training = new Training(problem, settings);
        reader.ReadHistory(training.history);
        training.effort.Load(reader);
        training.strategy.Load(reader, version);
        return training;
    }

    private Round NewRound(Workload workload, double[] genomes, Purpose purpose) =>
        new(workload, genomes, problem.Space.Dimension, NoiseKey.For(Settings.Seed, purpose, purpose == Purpose.Validation ? 0 : Generation));
}
