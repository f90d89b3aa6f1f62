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

    public override void AddOuterProduct(double weight, ReadOnlySpan<double> z)
    {
        for (int j = 0; j < n; j++) Change[j] += weight * z[j] * z[j];
    }

    public override void AddIdentity(double weight)
    {
        for (int j = 0; j < n; j++) Change[j] += weight;
    }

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
