using Demon.Physics;

namespace Demon.Trap.Analysis;

/// <summary>One bin of a probability density.</summary>
internal readonly record struct Bin(double From, double To, Estimate Density)
{
    public double Centre => (From + To) / 2;
}

/// <summary>The distribution of one quantity, from independent groups of equal size. Their scatter gives the errors.</summary>
internal sealed class Distribution(IReadOnlyList<Histogram> groups)
{
    public int Groups => groups.Count;

    public long Count => groups.Sum(group => group.Count);

    /// <summary>Edges of bins must be multiples of this.</summary>
    public double Resolution { get; } = groups.Max(group => group.Width);

    public double AtZero => (double)groups.Sum(group => group.Zeros) / Count;

    public double Reach(double fraction)
    {
        double inner = 0;
        double outer = groups.Max(group => group.Reach) + Resolution;
        double wanted = (1 - fraction) * groups.Sum(group => group.Between(double.NegativeInfinity, double.PositiveInfinity));
        while (outer - inner > Resolution)
        {
            double middle = (inner + outer) / 2;
            if (groups.Sum(group => group.Between(-Snap(middle), Snap(middle))) >= wanted) outer = middle;
            else inner = middle;
        }

        return outer;
    }

    public double Snap(double edge) => Math.Round(edge / Resolution) * Resolution;

    /// <summary>Each group's share of values between two edges.</summary>
    public double[] Shares(double from, double to) => [.. groups.Select(group => (double)group.Between(from, to) / group.Count)];

    /// <summary>The density in about so many bins on each side of zero, out to <paramref name="reach"/>.</summary>
    public Bin[] Density(double reach, int binsASide)
    {
        double width = Math.Max(Snap(reach / binsASide), Resolution);
        int side = (int)Math.Ceiling(reach / width);
        return [.. Enumerable.Range(-side, 2 * side).Select(i =>
            new Bin(i * width, (i + 1) * width, Estimate.Of(Shares(i * width, (i + 1) * width)).Times(1 / width)))];
    }
}
