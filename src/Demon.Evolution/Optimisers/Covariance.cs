using System.Runtime.CompilerServices;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace Demon.Evolution.Optimisers;

/// <summary>The shape of CMA-ES's mutations: a covariance C, and a factor F with F Fᵀ = C as of the last <see cref="Refactor"/>.</summary>
internal abstract class Covariance(double[] matrix)
{
    /// <summary>Above this a full matrix costs more than it can learn in a run.</summary>
    public const int LargestFull = 300;

    protected double[] Matrix { get; } = matrix;

    protected double[] Factor { get; } = [.. matrix];

    /// <summary>How much faster than a full matrix this one may learn.</summary>
    public abstract double LearningRateFactor { get; }

    public static Covariance Identity(int dimension) => dimension <= LargestFull ? new Full(dimension) : new Diagonal(dimension);

    /// <summary>y = F z.</summary>
    public abstract void Colour(ReadOnlySpan<double> z, Span<double> y);

    /// <summary>y ← F⁻¹ y.</summary>
    public abstract void Whiten(Span<double> y);

    /// <summary>C += weight × y yᵀ.</summary>
    public abstract void Add(double weight, ReadOnlySpan<double> y);

    /// <summary>Brings the factor up to date and scales C to a mean variance of 1.</summary>
    /// <returns>The standard deviation that was divided out.</returns>
    public double Refactor()
    {
        double variance = MeanVariance();
        Scale(1 / variance);
        Factorise();
        return Math.Sqrt(variance);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(double factor)
    {
        foreach (ref double element in Matrix.AsSpan()) element *= factor;
    }

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(Matrix);
        writer.WriteNumbers(Factor);
    }

    public void Load(BinaryReader reader)
    {
        reader.ReadNumbers(Matrix);
        reader.ReadNumbers(Factor);
    }

    protected abstract double MeanVariance();

    protected abstract void Factorise();

    // Added to every variance: it bounds the condition number, so that the factor exists in double precision.
    private const double Floor = 1e-13;

    /// <summary>Lower triangles, column after column. The factor is Cholesky's, as in Krause, Arbonès and Igel, NeurIPS 2016.</summary>
    private sealed class Full(int n) : Covariance(IdentityMatrix(n))
    {
        public override double LearningRateFactor => 1;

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

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Add(double weight, ReadOnlySpan<double> y)
        {
            for (int j = 0; j < n; j++) Arithmetic.AddScaled(Matrix.AsSpan(j * n + j, n - j), weight * y[j], y[j..]);
        }

        protected override double MeanVariance()
        {
            double trace = 0;
            for (int j = 0; j < n; j++) trace += Matrix[j * n + j];
            return trace / n;
        }

        protected override void Factorise()
        {
            for (int j = 0; j < n; j++) Matrix[j * n + j] += Floor * n;
            Matrix.CopyTo(Factor, 0);

            // Never a native provider that the host program may have chosen: its rounding depends on the processor.
            ManagedLinearAlgebraProvider.Instance.CholeskyFactor(Factor, n);
        }

        // Starting among the zeros above the diagonal keeps each load in step with the store before it, which is far quicker.
        private static int Top(int column) => column & ~7;

        private static double[] IdentityMatrix(int n)
        {
            double[] identity = new double[n * n];
            for (int j = 0; j < n; j++) identity[j * n + j] = 1;
            return identity;
        }
    }

    /// <summary>Variances alone: Ros and Hansen, PPSN X (2008).</summary>
    private sealed class Diagonal(int n) : Covariance([.. Enumerable.Repeat(1.0, n)])
    {
        public override double LearningRateFactor => (n + 2) / 3.0;

        public override void Colour(ReadOnlySpan<double> z, Span<double> y)
        {
            for (int j = 0; j < n; j++) y[j] = Factor[j] * z[j];
        }

        public override void Whiten(Span<double> y)
        {
            for (int j = 0; j < n; j++) y[j] /= Factor[j];
        }

        public override void Add(double weight, ReadOnlySpan<double> y)
        {
            for (int j = 0; j < n; j++) Matrix[j] += weight * y[j] * y[j];
        }

        protected override double MeanVariance() => Matrix.Sum() / n;

        protected override void Factorise()
        {
            for (int j = 0; j < n; j++) Factor[j] = Math.Sqrt(Matrix[j] += Floor);
        }
    }
}
