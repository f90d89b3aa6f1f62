namespace Demon.Trap.Exports.Hardware;

/// <summary>One of the <see cref="Widths"/>, with its option and its limits.</summary>
internal sealed record BitCount(string Option, int Least, int Most, Func<Widths, int> Of, Func<Widths, int, Widths> With)
{
    /// <summary>The simulation's readings are singles, which have no more bits than this.</summary>
    private const int MostOfConverter = 24;

    public static BitCount Adc { get; } = new("--adc-bits", 2, MostOfConverter, all => all.Adc, (all, bits) => all with { Adc = bits });

    public static BitCount Dac { get; } = new("--dac-bits", 2, MostOfConverter, all => all.Dac, (all, bits) => all with { Dac = bits });

    public static BitCount Coefficient { get; } =
        new("--coefficient-bits", 4, 32, all => all.Coefficient, (all, bits) => all with { Coefficient = bits });

    public static BitCount State { get; } = new("--state-bits", 4, 48, all => all.State, (all, bits) => all with { State = bits });

    public static IReadOnlyList<BitCount> All { get; } = [Adc, Dac, Coefficient, State];
}

/// <summary>The bits, with the sign, of a reading, of the output, of a coefficient, and of what a section remembers.</summary>
internal sealed record Widths(int Adc, int Dac, int Coefficient, int State)
{
    /// <summary>With so many bits in a coefficient and a state together, a sum of their products fits 64 bits.</summary>
    public const int MostOfProduct = 62;

    public static Widths Usual { get; } = new(Adc: 16, Dac: 16, Coefficient: 18, State: 32);

    public int Accumulator => Coefficient + Math.Max(State, Math.Max(Adc, Dac)) + 2;

    public bool FitsAccumulator => Coefficient + State <= MostOfProduct;

    /// <summary>The widths that are given by their options, and otherwise the usual ones.</summary>
    public static Widths Of(IReadOnlyDictionary<string, int> given)
    {
        Widths widths = Usual;
        foreach (BitCount width in BitCount.All)
        {
            if (!given.TryGetValue(width.Option, out int bits)) continue;
            if (bits < width.Least || bits > width.Most)
                throw new BadInputException($"{width.Option} must be from {width.Least} to {width.Most}, not {bits}.");
            widths = width.With(widths, bits);
        }

        if (widths.FitsAccumulator) return widths;
        if (!given.ContainsKey(BitCount.State.Option)) return widths with { State = MostOfProduct - widths.Coefficient };
        if (!given.ContainsKey(BitCount.Coefficient.Option)) return widths with { Coefficient = MostOfProduct - widths.State };
        throw new BadInputException(
            $"The sums would overflow 64 bits. With --coefficient-bits {widths.Coefficient}, --state-bits may be at most " +
            $"{MostOfProduct - widths.Coefficient}.");
    }
}
