namespace Demon.Evolution.Optimisers;

/// <summary>Genomes from best to worst. Ties keep their order; scores that are not finite come last.</summary>
/// <param name="Order">Indices of the genomes.</param>
/// <param name="Finite">How many had a finite score.</param>
internal sealed record Ranking(int[] Order, int Finite)
{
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

        Array.Sort(order, (a, b) => keys[a] < keys[b] ? -1 : keys[a] > keys[b] ? 1 : a - b);
        return new Ranking(order, finite);
    }
}
