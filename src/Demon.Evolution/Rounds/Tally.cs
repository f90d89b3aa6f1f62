namespace Demon.Evolution.Rounds;

/// <summary>One genome's result in a scoring round.</summary>
/// <param name="Score">What the search maximises.</param>
/// <param name="Value">What the user is shown: the score before any penalty.</param>
/// <param name="Contrast">Half the difference between the scores of two independent halves of the sample, or 0 if unknown.</param>
/// <param name="Cost">The effort spent, in the objective's own unit.</param>
internal readonly record struct Tally(double Score, double Value, double Contrast, double Cost)
{
    public const int Width = 4;

    /// <summary>The value, or NaN if the genome diverged.</summary>
    public double Shown => double.IsFinite(Score) ? Value : double.NaN;

    public static long TotalCost(ReadOnlySpan<Tally> tallies)
    {
        long total = 0;
        foreach (Tally tally in tallies) total += (long)tally.Cost;
        return total;
    }

    public static Tally[] ReadAll(double[] sums, Round round)
    {
        var tallies = new Tally[round.Count];
        for (int i = 0; i < tallies.Length; i++) tallies[i] = Read(sums, i, round.Workload.Segments);
        return tallies;
    }

    /// <summary>The mean over segments, and their total cost.</summary>
    public static Tally Read(ReadOnlySpan<double> sums, int genome, int segments)
    {
        ReadOnlySpan<double> own = sums.Slice(genome * Width, Width);
        return new(own[0] / segments, own[1] / segments, own[2] / segments, own[3]);
    }

    public void Write(Span<double> results, int genome) =>
        ((ReadOnlySpan<double>)[Score, Value, Contrast, Cost]).CopyTo(results[(genome * Width)..]);
}
