namespace Demon.Evolution.Strategies;

/// <summary>
/// Once mutations are much smaller than 1, rounding hides them, and an integer would never change again. So the last genomes of each
/// generation are probes: the incumbent with one integer moved by 1. They take turns at all integers and both directions. The optimiser
/// never learns of them, since their large changes of score would drown the small ones from which it learns the other parameters.
/// </summary>
internal sealed class IntegerProbes(SearchSpace space, int population)
{
    // One genome in so many is a probe.
    private const int Share = 10;

    private readonly int[] integers = [.. space.Integers.Where(i => space.Scales[i] != 0 && space.Bounds?.Width(i) != 0)];

    public int Count => Math.Min(2 * integers.Length, Math.Max(1, population / Share));

    /// <summary>The number of the first probe, which is also how many genomes the optimiser breeds.</summary>
    public int First => population - Count;

    /// <summary>The integer that a genome of a generation changes, and by how much.</summary>
    public (int Parameter, int Step) MoveOf(int genome, int generation)
    {
        long turn = (long)generation * Count + genome - First;
        return (integers[turn / 2 % integers.Length], turn % 2 == 0 ? 1 : -1);
    }
}
