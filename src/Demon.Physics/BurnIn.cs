using Demon.Physics.Theory;

namespace Demon.Physics;

/// <summary>How many intervals a trajectory runs, from thermal equilibrium, before it counts as steady.</summary>
internal static class BurnIn
{
    private const long Longest = 1 << 22;

    /// <summary>
    /// Enough for a good protocol to cool the oscillator. A poor one is still warm afterwards, which only ranks it lower.
    /// </summary>
    /// <param name="apparatus">The apparatus.</param>
    /// <param name="measured">The intervals that will be measured in each lane.</param>
    public static long ForSearch(Apparatus apparatus, long measured)
    {
        // Four periods, and more at high Q, where the steady state lies further below the start.
        double periods = 4 + Math.Max(0, Math.ILogB(apparatus.Quality) - 3) / 2.0;
        return Math.Max(measured / 4, (long)Math.Clamp(periods * 2 * Math.PI / apparatus.Step, 64, 4096) + 2 * apparatus.WholeDelay);
    }

    /// <summary>Long enough not to bias a result: by the exact theory where there is one, and else far longer than in the search.</summary>
    /// <param name="apparatus">The apparatus.</param>
    /// <param name="protocol">The protocol.</param>
    /// <param name="exact">Its <see cref="LinearTheory.SolveIfLinear"/>.</param>
    /// <param name="measured">The intervals that will be measured in each lane.</param>
    public static long ForMeasurement(Apparatus apparatus, Protocol protocol, LinearSteadyState? exact, long measured)
    {
        // A still trap starts in its steady state, however long its memory.
        bool moves = protocol.Parameters.Any(parameter => parameter != 0);

        // The loop's memory is that of amplitudes, and energies forget twice as fast.
        if (exact is not null && moves) return Math.Clamp(exact.Memory / 2, 64, Longest);
        return Math.Max(measured / 8, 16 * ForSearch(apparatus, 0));
    }
}
