namespace Demon.Evolution.Optimisers;

/// <summary>A variance for each parameter and no correlations. It learns in a time proportional to n, where a full one needs n².</summary>
internal sealed class DiagonalCovariance(int n) : Covariance([.. Enumerable.Repeat(1.0, n)])
{
    public override double DegreesOfFreedom => n;

    public override void Colour(ReadOnlySpan<double> z, Span<double> y)
    {
        for (int j = 0; j < n; j++) y[j] = Factor[j] * z[j];
    }

    public override void Whiten(Span<double> y)
    {
        for (int j = 0; j < n; j++) y[j] /= Factor[j];
    }

    public override void Add(CovarianceTerm[] terms, double[] vectors)
    {
        for (int k = 0; k < terms.Length; k++)
        {
            ReadOnlySpan<double> z = vectors.AsSpan(k * n, n);
            for (int j = 0; j < n; j++) Change[j] = Change[j] + terms[k].Outer * z[j] * z[j] + terms[k].Identity;
        }
    }

    public override void WriteFactor(BinaryWriter writer) => writer.WriteNumbers(Factor);

    public override void ReadFactor(BinaryReader reader) => reader.ReadNumbers(Factor);

    public override double ChangeOfShape()
    {
        double mean = 0;
        for (int j = 0; j < n; j++) mean += Change[j] / n;
        return Arithmetic.SquaredLength(Change) / n - mean * mean;
    }

    public override double Refactor()
    {
        for (int j = 0; j < n; j++)
        {
            double share = Math.Max(LeastShareKept, 1 + Change[j]);
            Factor[j] = Math.Max(SmallestPivot, Factor[j] * Math.Sqrt(share));
        }

        Array.Clear(Change);
        return Normalise(n);
    }
}
