using Demon.Evolution.Rounds;

namespace Demon.Evolution.Optimisers;

/// <summary>Genomes from best to worst. Ties keep their order; scores that are not finite come last.</summary>
/// <param name="Order">Indices of the genomes.</param>
/// <param name="Finite">How many had a finite score.</param>
internal sealed record Ranking(int[] Order, int Finite)
{
    /// <summary>The genome ranked in the middle.</summary>
    public int Middle => Order[Order.Length / 2];

    public static Ranking Of(ReadOnlySpan<Tally> tallies)
    {
        double[] scores = new double[tallies.Length];
        for (int i = 0; i < scores.Length; i++) scores[i] = tallies[i].Score;
        return Of(scores);
    }

    public static Ranking Of(ReadOnlySpan<double> scores)
    {
        double[] keys = new double[scores.Length];
        int[] order = new int[scores.Length];
        int finite = 0;
        for (int i = 0; i < order.Length; i++)
        {
            order[i] = i;
            keys[i] = double.IsFinite(scores[i]) ? -scores[i] : double.PositiveInfinity;
            if (double.IsFinite(scores[i])) finite++;
        }

        Array.Sort(keys, order);
        for (int start = 0, end = 1; start < keys.Length; start = end++)
        {
            while (end < keys.Length && keys[end] == keys[start]) end++;
            if (end - start > 1) Array.Sort(order, start, end - start);
        }

        return new Ranking(order, finite);
    }
}
