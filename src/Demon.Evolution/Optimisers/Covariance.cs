namespace Demon.Evolution.Optimisers;

/// <summary>The matrix Outer × z zᵀ + Identity × I, for some vector z.</summary>
internal readonly record struct CovarianceTerm(double Outer, double Identity);

/// <summary>
/// The shape of CMA-ES's mutations. The covariance C is held as a factor F with C = F Fᵀ, and is never formed, so its condition number
/// may be the square of what double precision could hold. What is learnt collects in a change Δ, in the coordinates in which mutations
/// are standard normal, until <see cref="Refactor"/> makes F (I + Δ) Fᵀ the new C.
/// </summary>
internal abstract class Covariance(double[] identity)
{
    /// <summary>Above this a full matrix seldom learns enough in a run to repay its cost.</summary>
    public const int LargestAutomaticFull = 300;

    /// <summary>A full matrix of this many parameters takes 400 MB, and so does its checkpoint.</summary>
    public const int LargestFull = 5000;

    /// <summary>One refactoring leaves at least this share of the variance in every direction, so C stays positive definite.</summary>
    protected const double LeastShareKept = 0.25;

    /// <summary>Keeps a direction that has long been shrinking from underflowing to zero.</summary>
    protected const double SmallestPivot = 1e-100;

    /// <summary>How many independent numbers there are to learn.</summary>
    public abstract double DegreesOfFreedom { get; }

    protected double[] Factor { get; } = identity;

    protected double[] Change { get; } = new double[identity.Length];

    public static bool IsFull(int dimension, bool? choice) => choice ?? dimension <= LargestAutomaticFull;

    public static Covariance Identity(int dimension, bool? full) =>
        IsFull(dimension, full) ? new FullCovariance(dimension) : new DiagonalCovariance(dimension);

    /// <summary>y = F z.</summary>
    public abstract void Colour(ReadOnlySpan<double> z, Span<double> y);

    /// <summary>y ← F⁻¹ y.</summary>
    public abstract void Whiten(Span<double> y);

    /// <summary>Adds the terms to Δ in their order. Their vectors z stand one after another.</summary>
    public abstract void Add(CovarianceTerm[] terms, double[] vectors);

    /// <summary>The variance of Δ's eigenvalues: how much it changes the shape, apart from the size.</summary>
    public abstract double ChangeOfShape();

    /// <summary>Takes the change into the factor, and scales C to a mean variance of 1.</summary>
    /// <returns>The standard deviation that was divided out.</returns>
    public abstract double Refactor();

    /// <summary>Writes all that <see cref="Colour"/> needs.</summary>
    public abstract void WriteFactor(BinaryWriter writer);

    public abstract void ReadFactor(BinaryReader reader);

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(Change);
        writer.WriteNumbers(Factor);
    }

    public void Load(BinaryReader reader, int version)
    {
        reader.ReadNumbers(Change);
        reader.ReadNumbers(Factor);

        // Version 1 has C in place of the change. The factor holds all but the last twentieth of what C had learnt.
        if (version == 1) Array.Clear(Change);
    }

    /// <summary>Scales the factor so that the mean of the variances is 1.</summary>
    /// <returns>The standard deviation that was divided out.</returns>
    protected double Normalise(int dimension)
    {
        double size = Math.Sqrt(Arithmetic.SquaredLength(Factor) / dimension);
        Arithmetic.Scale(Factor, 1 / size);
        return size;
    }
}
