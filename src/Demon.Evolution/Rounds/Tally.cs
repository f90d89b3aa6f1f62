namespace Demon.Evolution.Rounds;

/// <summary>One genome's result in a scoring round.</summary>
/// <param name="Score">What the search maximises.</param>
/// <param name="Value">What the user is shown: the score before any penalty.</param>
/// <param name="Contrast">Half the difference between the scores of two independent halves of the sample, or 0 if unknown.</param>
/// <param name="Cost">The effort spent, in the objective's own unit.</param>
internal readonly record struct Tally(double Score, double Value, double Contrast, double Cost)
{
    public const int Width = 4;

    /// <summary>One for each of the workload's constraints. If any is not finite, the score is NaN.</summary>
    public double[] Excesses { get; init; } = [];

    /// <summary>The contrast of each excess.</summary>
    public double[] ExcessContrasts { get; init; } = [];

    /// <summary>The value, or NaN if the genome diverged.</summary>
    public double Shown => double.IsFinite(Score) ? Value : double.NaN;

    /// <summary>The numbers in the results of one genome.</summary>
    public static int WidthWith(int constraints) => Width + constraints * Constraint.Width;

    public static long TotalCost(ReadOnlySpan<Tally> tallies)
    {
        long total = 0;
        foreach (Tally tally in tallies) total += (long)tally.Cost;
        return total;
    }

    public static Tally[] ReadAll(double[] sums, Round round)
    {
        var tallies = new Tally[round.Count];
        for (int i = 0; i < tallies.Length; i++) tallies[i] = Read(sums, i, round.Workload.Segments, round.Workload.Constraints.Count);
        return tallies;
    }

    /// <summary>The mean over segments, and their total cost.</summary>
    public static Tally Read(ReadOnlySpan<double> sums, int genome, int segments, int constraints = 0)
    {
        ReadOnlySpan<double> own = sums[(genome * WidthWith(constraints))..];
        var tally = new Tally(own[0] / segments, own[1] / segments, own[2] / segments, own[3]);
        if (constraints == 0) return tally;

        tally = tally with { Excesses = new double[constraints], ExcessContrasts = new double[constraints] };
        for (int k = 0; k < constraints; k++)
        {
            tally.Excesses[k] = own[WidthWith(k)] / segments;
            tally.ExcessContrasts[k] = own[WidthWith(k) + 1] / segments;
        }

        return Array.TrueForAll(tally.Excesses, double.IsFinite) ? tally : tally with { Score = double.NaN };
    }

    /// <summary>Writes its excesses too. Their contrasts are 0 if it has none.</summary>
    public void Write(Span<double> results, int genome)
    {
        Span<double> own = results[(genome * WidthWith(Excesses.Length))..];
        ((ReadOnlySpan<double>)[Score, Value, Contrast, Cost]).CopyTo(own);
        for (int k = 0; k < Excesses.Length; k++)
        {
            own[WidthWith(k)] = Excesses[k];
            own[WidthWith(k) + 1] = ExcessContrasts.ElementAtOrDefault(k);
        }
    }
}
