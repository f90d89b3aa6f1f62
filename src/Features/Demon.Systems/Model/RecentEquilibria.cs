using System.Collections.Concurrent;

namespace Demon.Systems.Model;

/// <summary>Keeps the equilibria computed of late. Each takes milliseconds, and the points of a sweep share most.</summary>
internal static class RecentEquilibria
{
    /// <summary>Each holds about 100 kB.</summary>
    private const int Most = 256;

    private static readonly ConcurrentDictionary<(string Formula, string Controls, double Temperature), Equilibrium?> Known = new();

    public static Equilibrium? GetOrAdd(Potential potential, double[] controls, double temperature, Func<Equilibrium?> compute)
    {
        var key = (potential.Definition, string.Join(' ', controls.Select(BitConverter.DoubleToInt64Bits)), temperature);
        if (Known.TryGetValue(key, out Equilibrium? known)) return known;
        if (Known.Count >= Most) Known.Clear();
        return Known[key] = compute();
    }
}
