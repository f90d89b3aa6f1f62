namespace Demon.Evolution.Optimisers;

/// <summary>Loops whose steps do not depend on each other, so that the number of threads cannot show in a result.</summary>
internal static class Loops
{
    // Below this many genes, waking other threads costs more than it saves.
    private const int ParallelFrom = 16_000;

    /// <summary>Runs steps 0 to <paramref name="steps"/> − 1, on every core if they work on many genes together.</summary>
    public static void For(int steps, long genes, Action<int> step)
    {
        if (genes >= ParallelFrom)
        {
            Parallel.For(0, steps, step);
            return;
        }

        for (int i = 0; i < steps; i++) step(i);
    }
}
