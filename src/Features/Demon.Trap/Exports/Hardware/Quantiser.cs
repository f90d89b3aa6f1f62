using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>A controller in integers and the filters that they stand for, or else why these widths will not do, as a clause.</summary>
internal sealed record Quantised(FixedController? Controller, InputFilter[] Filters, string? Fault = null)
{
    public static Quantised Failing(string fault) => new(null, [], fault);
}

/// <summary>
/// Rounds sections to integers. The output of each gets as many fractional bits as leave room for its greatest possible value: the full
/// scale of the input times the sum of the sizes of the impulse response, and likewise for the rounding errors. So no sequence of
/// readings can make a state overflow.
/// </summary>
internal sealed class Quantiser(Widths widths, Converters converters)
{
    /// <summary>An impulse response is followed for this many of its time constants.</summary>
    private const double TimeConstants = 40;

    private const int LongestResponse = 1 << 25;

    /// <summary>It covers what is left of an impulse response, and the rounding of its sum.</summary>
    private const double Safety = 1.001;

    private readonly int fractionBits = FixedController.FractionBitsOf(widths);

    /// <summary>The slowest pole whose response can be followed.</summary>
    public static double GreatestPoleRadius => 1 - TimeConstants / LongestResponse;

    public Quantised Quantise(InputFilter[] filters, double travel)
    {
        double dacStep = converters.Step(Sensor.Trap, widths);
        double CountsPerCount(InputFilter filter) => converters.Step(filter.Sensor, widths) / dacStep;
        Rounded[][] cascades = [.. filters.Select(filter => filter.Times(CountsPerCount(filter)).Sections.Select(Round).ToArray())];
        if (cascades.SelectMany(cascade => cascade).Any(section => section.Real.PoleRadius > GreatestPoleRadius))
            return Quantised.Failing("rounding the coefficients moves a pole onto the unit circle");

        int[]?[] points = [.. cascades.Zip(filters, (cascade, filter) => BinaryPoints(cascade, Converters.BitsOf(filter.Sensor, widths)))];
        int outputShift = points.Min(cascade => cascade?[^1] ?? -1);
        if (outputShift < 0) return Quantised.Failing($"a state of {widths.State} bits could overflow");

        // All cascades end in one unit, so that they can be added.
        outputShift = Math.Min(outputShift, widths.State);
        foreach (int[]? cascade in points) cascade![^1] = outputShift;
        FixedCascade[] scaled = [.. filters.Select((filter, i) => new FixedCascade(filter.Sensor, [.. Scaled(cascades[i], points[i]!)]))];
        long limit = (long)Math.Min(Converters.FullScale(widths.Dac) - 1, travel / dacStep);
        IEnumerable<InputFilter> rounded = filters.Zip(cascades, (filter, cascade) =>
            new InputFilter(filter.Sensor, [.. cascade.Select(section => section.Real)]).Times(1 / CountsPerCount(filter)));
        return new Quantised(new FixedController(widths, converters, scaled, outputShift, limit), [.. rounded]);
    }

    /// <summary>The sum of the sizes of the impulse response, after each of the sections in turn.</summary>
    private static double[] GreatestGains(Biquad[] sections)
    {
        const double Vanished = 1e-200;
        int length = 2 * sections.Length + (int)(TimeConstants / (1 - sections.Max(section => section.PoleRadius)));
        double[] gains = new double[sections.Length];
        double[] memory = new double[2 * sections.Length];
        for (int time = 0; time < length; time++)
        {
            double value = time == 0 ? 1 : 0;
            for (int i = 0; i < sections.Length; i++)
            {
                // Arithmetic on subnormal numbers is slow.
                Span<double> own = memory.AsSpan(2 * i, 2);
                if (Math.Abs(own[0]) + Math.Abs(own[1]) < Vanished) own.Clear();
                value = sections[i].Step(value, own);
                gains[i] += Math.Abs(value);
            }
        }

        return gains;
    }

    /// <summary>The numerator gets a binary point of its own, as far to the left as its largest coefficient allows.</summary>
    private Rounded Round(Biquad section)
    {
        static long Integer(double value, int bits) => (long)Math.Round(Math.ScaleB(value, bits));
        double largest = Math.Max(Math.Abs(section.B1), Math.Max(Math.Abs(section.B0), Math.Abs(section.B2)));
        (long a1, long a2) = (Integer(section.A1, fractionBits), Integer(section.A2, fractionBits));
        for (int point = fractionBits - Math.ILogB(largest); ; point--)
        {
            (long b0, long b2) = (Integer(section.B0, point), Integer(section.B2, point));
            long b1 = section.BlocksOffset ? -(b0 + b2) : Integer(section.B1, point);
            if (new[] { b0, b1, b2 }.Max(Math.Abs) >= Converters.FullScale(widths.Coefficient)) continue;
            var real = new Biquad(
                Math.ScaleB(b0, -point), Math.ScaleB(b1, -point), Math.ScaleB(b2, -point),
                Math.ScaleB(a1, -fractionBits), Math.ScaleB(a2, -fractionBits), section.BlocksOffset);
            return new Rounded(new FixedSection(b0, b1, b2, a1, a2, Left: 0, Right: 0), point, real);
        }
    }

    /// <summary>The fractional bits of each section's output; null if a section's own rounding errors could fill its state.</summary>
    private int[]? BinaryPoints(Rounded[] cascade, int inputBits)
    {
        Biquad[] sections = [.. cascade.Select(section => section.Real)];
        double[] bounds = [.. GreatestGains(sections).Select(gain => gain * Converters.FullScale(inputBits))];
        double roundingError = 0.5 + Math.ScaleB(1, -fractionBits);
        int[] points = new int[sections.Length];
        for (int i = 0; i < sections.Length; i++)
        {
            // A rounding error passes through its own section's poles, and then through the later sections.
            double[] ofError = GreatestGains([sections[i] with { B0 = 1, B1 = 0, B2 = 0 }, .. sections[(i + 1)..]]);
            double room = (Converters.FullScale(widths.State) - 1) / Safety - roundingError * ofError[0];
            if (room <= 0) return null;
            points[i] = Math.ILogB(room / bounds[i]);
            for (int later = i + 1; later < sections.Length; later++)
                bounds[later] += Math.ScaleB(roundingError * ofError[later - i], -points[i]);
        }

        return points;
    }

    private IEnumerable<FixedSection> Scaled(Rounded[] cascade, int[] points) => cascade.Select((section, i) =>
    {
        int shift = fractionBits + points[i] - (i == 0 ? 0 : points[i - 1]) - section.NumeratorPoint;
        return section.Integers with { Left = Math.Max(0, shift), Right = Math.Clamp(-shift, 0, widths.Accumulator - 1) };
    });

    /// <summary>A section's integers, the fractional bits of its numerator, and the real numbers that they stand for.</summary>
    private sealed record Rounded(FixedSection Integers, int NumeratorPoint, Biquad Real);
}
