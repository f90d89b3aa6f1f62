using System.Numerics;
using System.Runtime.CompilerServices;

namespace Demon.Physics.Harmonic.Theory.Travel;

/// <summary>The four points along one axis that a cubic goes through, and their weights.</summary>
internal readonly record struct CubicWeights(int First, double W0, double W1, double W2, double W3)
{
    /// <summary>Lagrange's weights at a place that is counted in points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CubicWeights At(double place, int first)
    {
        double t = place - first;
        double early = t * (t - 1);
        double late = (t - 2) * (t - 3);
        return new(first, (1 - t) * late * (1.0 / 6), t * late * 0.5, early * (3 - t) * 0.5, early * (t - 2) * (1.0 / 6));
    }

    public double this[int i] => ((ReadOnlySpan<double>)[W0, W1, W2, W3])[i];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double[] values, int start) =>
        W0 * values[start] + W1 * values[start + 1] + W2 * values[start + 2] + W3 * values[start + 3];
}

/// <summary>
/// A square of points in x and v around the origin, v running fastest. A function on it is interpolated by cubics, which unlike straight
/// lines add no diffusion of their own. Beyond the edge it keeps the value that it has there. Each axis has so many points, and reaches to
/// the extent.
/// </summary>
internal sealed class Grid(int points, Column2 extent)
{
    // Gauss-Hermite quadrature of a standard normal number.
    private static readonly (double Node, double Weight)[] Quadrature =
    [
        (-2.8569700138728056, 0.011257411327720691), (-1.3556261799742659, 0.22207592200561266), (0, 8.0 / 15),
        (1.3556261799742659, 0.22207592200561266), (2.8569700138728056, 0.011257411327720691),
    ];

    public int Count => points * points;

    public Column2 Spacing { get; } = 2.0 / (points - 1) * extent;

    public Column2 State(int index) => new Column2(index / points * Spacing.X, index % points * Spacing.V) - extent;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (CubicWeights X, CubicWeights V) Locate(Column2 state) =>
        (Along((state.X + extent.X) / Spacing.X), Along((state.V + extent.V) / Spacing.V));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Interpolate(double[] values, in (CubicWeights X, CubicWeights V) place)
    {
        int corner = place.X.First * points + place.V.First;
        return place.X.W0 * place.V.Apply(values, corner)
            + place.X.W1 * place.V.Apply(values, corner + points)
            + place.X.W2 * place.V.Apply(values, corner + 2 * points)
            + place.X.W3 * place.V.Apply(values, corner + 3 * points);
    }

    /// <summary>The average of a function over kicks that are this direction times a standard normal number.</summary>
    public Blur BlurAlong(Column2 direction)
    {
        List<Blur.Term> terms = [];
        foreach ((double node, double weight) in Quadrature)
        {
            CubicWeights x = Centred(node * direction.X / Spacing.X);
            CubicWeights v = Centred(node * direction.V / Spacing.V);
            for (int i = 0; i < 4; i++)
            {
                for (int j = 0; j < 4; j++) Add(new Blur.Term(x.First + i, v.First + j, weight * x[i] * v[j]));
            }
        }

        return new Blur(points, [.. terms]);

        void Add(Blur.Term term)
        {
            int same = terms.FindIndex(other => other.X == term.X && other.V == term.V);
            if (same >= 0) terms[same] = term with { Weight = terms[same].Weight + term.Weight };
            else if (term.Weight != 0) terms.Add(term);
        }
    }

    private static CubicWeights Centred(double place) => CubicWeights.At(place, (int)Math.Floor(place) - 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private CubicWeights Along(double place)
    {
        place = Math.Clamp(place, 0, points - 1);
        return CubicWeights.At(place, Math.Clamp((int)place - 1, 0, points - 4));
    }
}

/// <summary>A weighted sum of shifted copies of a function on a <see cref="Grid"/>.</summary>
internal sealed class Blur
{
    private readonly int points;
    private readonly Term[] terms;

    // A copy of the function with its edge values continued all round.
    private readonly double[] padded;
    private readonly int margin;
    private readonly int width;

    public Blur(int points, Term[] terms)
    {
        this.points = points;
        this.terms = terms;
        margin = terms.Max(term => Math.Max(Math.Abs(term.X), Math.Abs(term.V)));

        // The last register of a row may reach past its end.
        width = points + 2 * margin + Vector<double>.Count;
        padded = new double[(points + 2 * margin) * width];
    }

    /// <summary>The source and the target may be the same array.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(double[] source, double[] target)
    {
        for (int row = 0; row < points + 2 * margin; row++)
        {
            Span<double> values = source.AsSpan(Math.Clamp(row - margin, 0, points - 1) * points, points);
            Span<double> line = padded.AsSpan(row * width, width);
            line[..margin].Fill(values[0]);
            values.CopyTo(line[margin..]);
            line[(margin + points)..].Fill(values[^1]);
        }

        Span<double> sums = stackalloc double[points + Vector<double>.Count];
        for (int row = 0; row < points; row++)
        {
            for (int column = 0; column < points; column += Vector<double>.Count)
            {
                int centre = (row + margin) * width + margin + column;
                Vector<double> sum = default;
                foreach (Term term in terms) sum += term.Weight * new Vector<double>(padded, centre + term.X * width + term.V);
                sum.CopyTo(sums[column..]);
            }

            sums[..points].CopyTo(target.AsSpan(row * points));
        }
    }

    internal readonly record struct Term(int X, int V, double Weight);
}
