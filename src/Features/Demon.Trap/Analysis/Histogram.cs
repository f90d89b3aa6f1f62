using System.Numerics;
using System.Runtime.CompilerServices;

namespace Demon.Trap.Analysis;

/// <summary>
/// Counts values of unknown size in constant memory. The bins lie symmetrically about zero, and their width is a power of two that
/// doubles whenever a value falls outside, so the result does not depend on the order of the values.
/// </summary>
internal sealed class Histogram
{
    private const int Half = 2048;

    private readonly long[] counts = new long[2 * Half];
    private double perUnit = Math.ScaleB(1, 200);

    public double Width => 1 / perUnit;

    /// <summary>All values, zeros included.</summary>
    public long Count { get; private set; }

    /// <summary>Values of exactly zero, such as the work of a trap that stays put. They are in no bin.</summary>
    public long Zeros { get; private set; }

    public double Reach { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double value)
    {
        Count++;
        double size = Math.Abs(value);
        if (!(size <= Reach))
        {
            if (!double.IsFinite(size)) return;
            Reach = size;
            if (size * perUnit >= Half) Widen(Math.ILogB(size) + Math.ILogB(perUnit) - Math.ILogB(Half) + 1);
        }

        if (size == 0) Zeros++;
        else counts[Half + (int)Math.Floor(value * perUnit)]++;
    }

    /// <summary>The count from one multiple of <see cref="Width"/> up to another. Either may be infinite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long Between(double from, double to)
    {
        int bin = Edge(from);
        int end = Edge(to);
        Vector<long> sums = Vector<long>.Zero;
        for (; bin + Vector<long>.Count <= end; bin += Vector<long>.Count) sums += new Vector<long>(counts, bin);
        long sum = Vector.Sum(sums);
        for (; bin < end; bin++) sum += counts[bin];
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Edge(double value) => Half + (int)Math.Clamp(Math.Round(value * perUnit), -Half, Half);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Widen(int doublings)
    {
        // From the centre outwards, so that each count lands in a bin that has already moved.
        for (int from = 1; from < Half; from++)
        {
            int to = from >> Math.Min(doublings, 30);
            counts[Half + to] += counts[Half + from];
            counts[Half - 1 - to] += counts[Half - 1 - from];
            counts[Half + from] = counts[Half - 1 - from] = 0;
        }

        perUnit = Math.ScaleB(perUnit, -doublings);
    }
}
