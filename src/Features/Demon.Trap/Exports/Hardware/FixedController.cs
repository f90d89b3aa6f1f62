using System.Runtime.CompilerServices;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>The sections that one input passes through. The input of the trap's own is the controller's last output.</summary>
internal sealed record FixedCascade(Sensor Sensor, FixedSection[] Sections)
{
    public string Name => new Input(Sensor).ToString();

    /// <summary>Whether it starts as if its first reading had always been there. An offset then gives the trap no kick.</summary>
    public bool StartsFromReading => Sensor != Sensor.Trap && Sections[0].BlocksOffset;
}

/// <summary>
/// A linear protocol in integers, from the codes of the ADCs to the code of the DAC. The C and the Verilog do just what
/// <see cref="Step"/> does. The cascades' outputs are added, rounded to OutputShift fewer bits, and held within ±Limit.
/// </summary>
internal sealed record FixedController(Widths Widths, Converters Converters, FixedCascade[] Cascades, int OutputShift, long Limit)
{
    public int FractionBits => FractionBitsOf(Widths);

    /// <summary>The last output, and then the memory of each section.</summary>
    public int Memory { get; } = 1 + FixedSection.Memory * Cascades.Sum(cascade => cascade.Sections.Length);

    /// <summary>The cascades of the readings come first, in this order.</summary>
    public FixedCascade[] OfReadings => [.. Cascades.Where(cascade => cascade.Sensor != Sensor.Trap)];

    /// <summary>What is added to round the output to the nearest code.</summary>
    public long OutputHalf => (1L << OutputShift) / 2;

    /// <summary>The coefficients of a stable denominator lie between −2 and 2.</summary>
    public static int FractionBitsOf(Widths widths) => widths.Coefficient - 2;

    public void Reset(ReadOnlySpan<long> readings, Span<long> memory)
    {
        memory.Clear();
        int place = 1;
        for (int input = 0; input < Cascades.Length; input++)
        {
            if (Cascades[input].StartsFromReading) memory[place] = memory[place + 1] = readings[input];
            place += FixedSection.Memory * Cascades[input].Sections.Length;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Step(ReadOnlySpan<long> readings, Span<long> memory)
    {
        long sum = OutputHalf;
        int place = 1;
        int fractionBits = FractionBits;
        for (int input = 0; input < Cascades.Length; input++)
        {
            long value = input < readings.Length ? readings[input] : memory[0];
            foreach (ref readonly FixedSection section in Cascades[input].Sections.AsSpan())
            {
                value = section.Step(value, memory.Slice(place, FixedSection.Memory), fractionBits);
                place += FixedSection.Memory;
            }

            sum += value;
        }

        return memory[0] = Math.Clamp(sum >> OutputShift, -Limit, Limit);
    }
}
