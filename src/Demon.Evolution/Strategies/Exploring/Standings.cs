using Demon.Evolution.Constraints;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// One of the best genomes so far, with the mutations of the search that first led there. Refinements take a share of them.
/// </summary>
internal sealed record Standing(Candidate Candidate, double Mutation, double[] Steps)
{
    public static Standing Load(BinaryReader reader, BudgetPlan plan)
    {
        var candidate = new Candidate(reader.ReadNumbers(plan.Dimension), reader.ReadDouble(), reader.ReadDouble(), reader.ReadInt32())
        {
            Lagrangian = Lagrangian.Load(reader, plan.Review.Constraints, plan.Dimension),
        };
        return new Standing(candidate, reader.ReadDouble(), reader.ReadNumbers(plan.Dimension));
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(Candidate.Genome);
        writer.Write(Candidate.Score);
        writer.Write(Candidate.Value);
        writer.Write(Candidate.Start);
        Candidate.Lagrangian.Save(writer);
        writer.Write(Mutation);
        writer.WriteNumbers(Steps);
    }
}

/// <summary>The best few different genomes that reviews have shown.</summary>
internal sealed class Standings
{
    public const int Kept = 5;

    // Two genomes whose scores on the same noise agree to this share are taken to behave alike.
    private const double Alike = 2e-4;

    private List<Standing> best = [];

    /// <summary>The best comes first.</summary>
    public IReadOnlyList<Standing> Best => best;

    /// <summary>Whether two candidates come from the same start, or score alike.</summary>
    public static bool AreAlike(Candidate one, Candidate other) =>
        one.Start == other.Start || Math.Abs(one.Score - other.Score) <= Alike * Math.Abs(one.Score);

    /// <summary>Enters a genome, in place of those that are like it and worse, and of the one that it refines.</summary>
    /// <returns>Whether it is now among the best.</returns>
    public bool Offer(Standing entry, int? parent = null)
    {
        bool IsRival(Standing other) => AreAlike(entry.Candidate, other.Candidate) || other.Candidate.Start == parent;
        if (best.Exists(other => IsRival(other) && other.Candidate.Score >= entry.Candidate.Score)) return false;
        best = [.. best.Where(other => !IsRival(other)).Append(entry).OrderByDescending(other => other.Candidate.Score).Take(Kept)];
        return best.Contains(entry);
    }

    public void Save(BinaryWriter writer) => writer.WriteList(best, standing => standing.Save(writer));

    public void Load(BinaryReader reader, BudgetPlan plan) => best = reader.ReadList(() => Standing.Load(reader, plan));
}
