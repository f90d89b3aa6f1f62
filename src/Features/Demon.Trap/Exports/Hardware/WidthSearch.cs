namespace Demon.Trap.Exports.Hardware;

/// <summary>Finds widths that will do, near those that were asked for. Whatever it returns has passed the test.</summary>
internal static class WidthSearch
{
    /// <summary>The widest coefficients and the widest states do not fit one sum, so its bits are shared in several ways.</summary>
    private static readonly int[] AmpleCoefficients = [24, 30, 18];

    private static readonly int[] AmpleConverters = [18, 24];

    /// <summary>Widths that leave the least to rounding; null if even they fail.</summary>
    public static Widths? Ample(Widths asked, Func<Widths, bool> passes) => AmpleConverters
        .SelectMany(converter => AmpleCoefficients.Select(coefficient => new Widths(
            Math.Max(asked.Adc, converter), Math.Max(asked.Dac, converter), coefficient, Widths.MostOfProduct - coefficient)))
        .Distinct()
        .FirstOrDefault(passes);

    /// <summary>
    /// Takes each width back to the one that was asked for if it can, in the given order. Each of the others is then narrowed as far
    /// as the test allows.
    /// </summary>
    public static Widths Nearest(Widths asked, Widths ample, IReadOnlyList<BitCount> order, Func<Widths, bool> passes)
    {
        Widths found = ample;
        bool Take(BitCount width, int bits)
        {
            Widths next = width.With(found, bits);
            bool works = next == found || (next.FitsAccumulator && passes(next));
            if (works) found = next;
            return works;
        }

        BitCount[] tooNarrow = [.. order.Where(width => !Take(width, width.Of(asked)))];
        foreach (BitCount width in tooNarrow)
        {
            for (int failing = width.Of(asked); width.Of(found) - failing > 1;)
            {
                int middle = (failing + width.Of(found)) / 2;
                if (!Take(width, middle)) failing = middle;
            }
        }

        // A width that was asked for may fit the accumulator only now.
        foreach (BitCount width in tooNarrow.Where(width => width.Of(found) < width.Of(asked))) Take(width, width.Of(asked));
        return found;
    }
}
