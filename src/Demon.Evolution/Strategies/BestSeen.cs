using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>
/// The genome with the highest score ever, of those that met the constraints. Under noise it was merely lucky, so a final accepts it only
/// if it repeats.
/// </summary>
internal sealed class BestSeen(int dimension)
{
    private double[]? genome;

    public double Score { get; private set; } = double.NegativeInfinity;

    /// <summary>All zeros until there has been a finite score.</summary>
    public double[] Genome => genome ?? new double[dimension];

    /// <summary>Whether a new score of the genome is the old one but for rounding: then the objective has no noise.</summary>
    public bool Repeats(double score) => double.IsFinite(Score) && Math.Abs(score - Score) <= 1e-12 * Math.Abs(Score);

    public void Offer(Round round, Tally[] tallies)
    {
        int best = -1;
        for (int i = 0; i < tallies.Length; i++)
        {
            if (!double.IsFinite(tallies[i].Score) || tallies[i].Score <= Score) continue;
            if (!Meets(round.Workload.Constraints, tallies[i].Excesses)) continue;
            best = i;
            Score = tallies[i].Score;
        }

        if (best >= 0) genome = round.Genome(best).ToArray();
    }

    public void Offer(BestSeen other)
    {
        if (other.Score <= Score) return;
        Score = other.Score;
        genome = other.genome;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Score);
        writer.WriteNumbers(Genome);
    }

    public void Load(BinaryReader reader)
    {
        Score = reader.ReadDouble();
        genome = reader.ReadNumbers(dimension);
    }

    private static bool Meets(IReadOnlyList<Constraint> constraints, double[] excesses) =>
        constraints.Zip(excesses).All(pair => pair.First.Miss(pair.Second) == 0);
}
