using System.Runtime.CompilerServices;

namespace Demon.Evolution.Optimisers;

/// <summary>
/// All variances and correlations. The factor is Cholesky's, and both matrices are lower triangles stored column after column.
/// </summary>
internal sealed class FullCovariance(int n) : Covariance(IdentityMatrix(n))
{
    // A change that would take too much of some variance is scaled by this, until it no longer does.
    private const double Retreat = 0.7;

    public override double DegreesOfFreedom => n * (n + 1.0) / 2;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Colour(ReadOnlySpan<double> z, Span<double> y)
    {
        y.Clear();
        for (int j = 0; j < n; j++) Arithmetic.AddScaled(y[Top(j)..], z[j], Factor.AsSpan(j * n + Top(j)));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Whiten(Span<double> y)
    {
        for (int j = 0; j < n; j++)
        {
            y[j] /= Factor[j * n + j];
            Arithmetic.AddScaled(y[(j + 1)..], -y[j], Factor.AsSpan(j * n + j + 1));
        }
    }

    /// <summary>Sets the factor so that yᵢ = sizeᵢ uᵢ, where uᵢ = ρᵢ uᵢ₋₁ + √(1 − ρᵢ²) zᵢ has a variance of 1.</summary>
    public void Assume(MutationShape shape)
    {
        for (int j = 0; j < n; j++)
        {
            double weight = Math.Sqrt(1 - shape.Correlations[j] * shape.Correlations[j]);
            for (int i = j; i < n; i++)
            {
                if (i > j) weight *= shape.Correlations[i];
                Factor[j * n + i] = shape.Sizes[i] * weight;
            }
        }
    }

    public override void Add(CovarianceTerm[] terms, double[] vectors) =>
        Loops.For(n, genes: terms.Length * n, column => AddToColumn(column, terms, vectors));

    public override void WriteFactor(BinaryWriter writer)
    {
        for (int j = 0; j < n; j++) writer.WriteNumbers(FromDiagonal(Factor, j));
    }

    public override void ReadFactor(BinaryReader reader)
    {
        for (int j = 0; j < n; j++) reader.ReadNumbers(FromDiagonal(Factor, j));
    }

    public override double ChangeOfShape()
    {
        double mean = 0;
        double squares = 2 * Arithmetic.SquaredLength(Change);
        for (int j = 0; j < n; j++)
        {
            mean += Change[j * n + j] / n;
            squares -= Change[j * n + j] * Change[j * n + j];
        }

        return squares / n - mean * mean;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override double Refactor()
    {
        // No eigenvalue of a symmetric matrix exceeds the root of the sum of its squares, so a small change needs no test.
        const double MostLost = 1 - LeastShareKept;
        if (2 * Arithmetic.SquaredLength(Change) >= MostLost * MostLost)
        {
            while (!Factorise([.. Change], shift: MostLost)) Arithmetic.Scale(Change, Retreat);
        }

        // With I + Δ = L Lᵀ, the new factor is F L. Its column j needs the old columns from j on, so it can replace the old column j.
        Factorise(Change, shift: 1);
        for (int j = 0; j < n; j++)
        {
            Span<double> column = Factor.AsSpan(j * n, n);
            Arithmetic.Scale(column[j..], Change[j * n + j]);
            for (int k = j + 1; k < n; k++) Arithmetic.AddScaled(column[Top(k)..], Change[j * n + k], Factor.AsSpan(k * n + Top(k)));
            column[j] = Math.Max(SmallestPivot, column[j]);
        }

        Array.Clear(Change);
        return Normalise(n);
    }

    // Starting among the zeros above the diagonal keeps each load in step with the store before it, which is far quicker.
    private static int Top(int column) => column & ~7;

    private static double[] IdentityMatrix(int n)
    {
        double[] identity = new double[n * n];
        for (int j = 0; j < n; j++) identity[j * n + j] = 1;
        return identity;
    }

    private Span<double> FromDiagonal(double[] matrix, int column) => matrix.AsSpan(column * n + column, n - column);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToColumn(int j, CovarianceTerm[] terms, double[] vectors)
    {
        Span<double> column = FromDiagonal(Change, j);
        double diagonal = column[0];
        for (int k = 0; k < terms.Length; k++)
        {
            ReadOnlySpan<double> z = vectors.AsSpan(k * n + j, n - j);
            double factor = terms[k].Outer * z[0];
            diagonal = diagonal + factor * z[0] + terms[k].Identity;
            Arithmetic.AddScaled(column[1..], factor, z[1..]);
        }

        column[0] = diagonal;
    }

    /// <summary>
    /// Replaces a matrix by the Cholesky factor of matrix + shift × I, or returns false if that is not positive definite. Math.NET's
    /// routine would throw instead, and with few parameters this test fails in many generations.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Factorise(double[] matrix, double shift)
    {
        for (int j = 0; j < n; j++)
        {
            Span<double> column = FromDiagonal(matrix, j);
            column[0] += shift;
            for (int k = 0; k < j; k++) Arithmetic.AddScaled(column, -matrix[k * n + j], matrix.AsSpan(k * n + j));
            if (column[0] <= 0) return false;
            Arithmetic.Scale(column, 1 / Math.Sqrt(column[0]));
        }

        return true;
    }
}
