using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// One of the best genomes so far, with the mutations of the search that first led there. Refinements take a share of them.
/// </summary>
internal sealed record Standing(Candidate Candidate, double Mutation, double[] Steps)
{
    public static Standing Load(BinaryReader reader, int dimension)
    {
        var candidate = new Candidate(reader.ReadNumbers(dimension), reader.ReadDouble(), reader.ReadDouble(), reader.ReadInt32());
        return new Standing(candidate, reader.ReadDouble(), reader.ReadNumbers(dimension));
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(Candidate.Genome);
        writer.Write(Candidate.Score);
        writer.Write(Candidate.Value);
        writer.Write(Candidate.Start);
        writer.Write(Mutation);
        writer.WriteNumbers(Steps);
    }
}

/// <summary>What the reviews have shown: the best few different genomes, and how well a start must do to go on.</summary>
internal sealed class Standings
{
    public const int Kept = 5;

    // After its first and its second phase, a start must be in the best third and the best half of those that came so far.
    private static readonly int[] OneIn = [3, 2];
    private const int Remembered = 256;

    // Later it must be able to pass the best genome in this many more phases, if it keeps gaining as in the last.
    private const int PhasesToCatchUp = 4;

    // Two genomes whose scores on the same noise agree to this share are taken to behave alike.
    private const double Alike = 2e-4;

    private readonly List<double>[] earlyScores = [[], []];
    private List<Standing> best = [];
    private double bestFreshScore = double.NegativeInfinity;

    /// <summary>Best first.</summary>
    public IReadOnlyList<Standing> Best => best;

    /// <summary>Of the starts that refine no other, the one that has done best.</summary>
    public StartRecord? BestFreshStart { get; private set; }

    /// <summary>Whether two candidates come from the same start, or score alike.</summary>
    public static bool AreAlike(Candidate one, Candidate other) =>
        one.Start == other.Start || Math.Abs(one.Score - other.Score) <= Alike * Math.Abs(one.Score);

    /// <summary>Enters a genome, in place of those that are like it and worse, and of the one that it refines.</summary>
    public void Offer(Standing entry, int? parent = null)
    {
        bool IsRival(Standing other) => AreAlike(entry.Candidate, other.Candidate) || other.Candidate.Start == parent;
        if (best.Exists(other => IsRival(other) && other.Candidate.Score >= entry.Candidate.Score)) return;
        best = [.. best.Where(other => !IsRival(other)).Append(entry).OrderByDescending(other => other.Candidate.Score).Take(Kept)];
    }

    /// <summary>Takes in a group's review, and decides in each start's record whether it goes on.</summary>
    public void Review(StartGroup group, Tally[] tallies)
    {
        double[] scores = new double[group.Starts.Count];
        double[] gains = new double[scores.Length];
        foreach ((int i, Start start) in group.Starts.Index())
        {
            int first = i * StartGroup.Reviewed;
            ReadOnlySpan<Tally> own = tallies.AsSpan(first, StartGroup.Reviewed);
            int winner = first + Ranking.Of(own).Order[0];
            scores[i] = double.IsFinite(tallies[winner].Score) ? tallies[winner].Score : double.NegativeInfinity;
            gains[i] = scores[i] - start.BestScore;
            start.Record = start.Record with { Cost = start.Record.Cost + Tally.TotalCost(own) };
            if (gains[i] > 0 || double.IsNaN(start.Record.Value)) start.Record = start.Record with { Value = tallies[winner].Shown };
            if (gains[i] > 0) Enter(start, group.Ask().Genome(winner).ToArray(), tallies[winner]);
        }

        if (group.Phase < OneIn.Length) Remember(earlyScores[group.Phase], scores);
        foreach ((int i, Start start) in group.Starts.Index())
            start.Record = start.Record with { State = Verdict(start, group.Phase, scores[i], gains[i]) };
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteList(best, standing => standing.Save(writer));
        foreach (List<double> scores in earlyScores) writer.WriteList(scores, writer.Write);
        writer.Write(bestFreshScore);
        BestFreshStart?.Save(writer);
    }

    public void Load(BinaryReader reader, int dimension)
    {
        best = reader.ReadList(() => Standing.Load(reader, dimension));
        foreach (List<double> scores in earlyScores) scores.AddRange(reader.ReadList(reader.ReadDouble));
        bestFreshScore = reader.ReadDouble();
        if (double.IsFinite(bestFreshScore)) BestFreshStart = StartRecord.Load(reader);
    }

    private static void Remember(List<double> remembered, double[] scores)
    {
        remembered.RemoveRange(0, Math.Max(0, remembered.Count - Remembered));
        remembered.AddRange(scores);
    }

    private void Enter(Start start, double[] genome, Tally tally)
    {
        start.BestScore = tally.Score;
        StartRecord record = start.Record;
        if (record.Parent is null && tally.Score > bestFreshScore)
        {
            bestFreshScore = tally.Score;
            BestFreshStart = record;
        }

        // A refinement hands on its parent's mutations, or those of refinements of refinements would dwindle to nothing.
        var entry = new Standing(new Candidate(genome, tally.Score, tally.Value, record.Number), record.Mutation, start.Steps);
        Standing? parent = best.Find(other => other.Candidate.Start == record.Parent || other.Candidate.Start == record.Number);
        Offer(parent is null ? entry : parent with { Candidate = entry.Candidate }, record.Parent);
    }

    private StartState Verdict(Start start, int phase, double score, double gain)
    {
        if (!double.IsFinite(score)) return StartState.Diverged;
        if (start.HasSettled) return StartState.Converged;
        if (phase < OneIn.Length)
        {
            int better = earlyScores[phase].Count(other => other > score);
            return better * OneIn[phase] < earlyScores[phase].Count ? StartState.Running : StartState.Dropped;
        }

        if (gain <= 0) return StartState.Converged;
        return score + PhasesToCatchUp * gain >= best[0].Candidate.Score ? StartState.Running : StartState.Dropped;
    }
}
