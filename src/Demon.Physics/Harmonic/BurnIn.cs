using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic;

/// <summary>How many intervals a trajectory runs, from thermal equilibrium, before it counts as steady.</summary>
internal static class BurnIn
{
    private const long ShortestInSearch = 16;
    private const long LongestInSearch = 1 << 14;
    private const long ShortestInMeasurement = 64;
    private const long LongestInMeasurement = 1 << 22;

    /// <summary>
    /// Gives enough for a good protocol to cool the oscillator before each lane measures so many intervals. A poor one is still warm, which
    /// only ranks it lower.
    /// </summary>
    public static long ForSearch(Apparatus apparatus, ProtocolShape shape, long measured)
    {
        long cooling = (long)Math.Clamp(CoolingTime.Of(apparatus, shape) / apparatus.Step, ShortestInSearch, LongestInSearch);
        return Math.Max(measured / 8, cooling + 2 * apparatus.WholeDelay);
    }

    /// <summary>
    /// Gives enough not to bias a result: by <see cref="LinearTheory.SolveIfLinear"/> where that has an answer, and else far more than in
    /// the search.
    /// </summary>
    public static long ForMeasurement(Apparatus apparatus, Protocol protocol, LinearSteadyState? exact, long measured)
    {
        // A still trap starts in its steady state, however long its memory.
        bool moves = protocol.Parameters.Any(parameter => parameter != 0);

        if (exact is not null && moves)
        {
            // The loop's memory is that of amplitudes, and energies forget twice as fast. A long one is worth a closer look.
            long needed = exact.Memory / 2;
            if (needed > LongestInSearch) needed = Math.Min(needed, LinearTheory.SettlingTime(apparatus, protocol, exact));
            return Math.Clamp(needed, ShortestInMeasurement, LongestInMeasurement);
        }

        // The protocol may be far from the best, so this is many times what the best needs.
        double cooling = Math.Clamp(16 * CoolingTime.Of(apparatus, protocol.Shape) / apparatus.Step, 1024, 16 * LongestInSearch);

        // A long measurement can afford more: up to many times what the oscillator needs to settle with no demon at all.
        double withoutDemon = 40 * Math.Max(apparatus.Quality, 1 / apparatus.Quality) / apparatus.Step;
        long affordable = (long)Math.Min(measured / 8, withoutDemon);
        return Math.Max(affordable, (long)cooling + 32 * apparatus.WholeDelay);
    }
}
