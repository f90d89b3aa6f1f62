namespace Demon.Evolution.Rounds;

/// <summary>What a stream of randomness is for. Streams of different purposes are independent.</summary>
internal enum Purpose : ulong
{
    Start = 1,
    Mutation,
    Scoring,
    Selection,
    Validation,
    Analysis,
    Restart,
    Exploring,
    Review,
    Check,
}

/// <summary>Keys of random streams. They derive from the seed and a place in the search, never from a worker or a clock.</summary>
internal static class NoiseKey
{
    public static ulong For(ulong seed, Purpose purpose, long index = 0) => Derive(Derive(seed, (ulong)purpose), (ulong)index);

    public static ulong Derive(ulong key, ulong index) => Mix(Mix(key) + (index + 1) * 0x9E3779B97F4A7C15);

    /// <summary>A number from 0 up to 1 that is as random as the key.</summary>
    public static double Uniform(ulong key) => (Mix(key) >> 11) / (double)(1UL << 53);

    /// <summary>The finaliser of SplitMix64 (Steele, Lea and Flood, 2014): a bijection in which every bit moves every other.</summary>
    public static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}
