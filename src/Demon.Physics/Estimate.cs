using MathNet.Numerics.Statistics;

namespace Demon.Physics;

/// <summary>A mean and its standard error.</summary>
internal readonly record struct Estimate(double Value, double Error)
{
    /// <summary>The samples must be independent of each other, such as the means of different lanes.</summary>
    public static Estimate Of(IEnumerable<double> samples)
    {
        var statistics = new RunningStatistics(samples);
        return new(statistics.Mean, statistics.StandardDeviation / Math.Sqrt(statistics.Count));
    }

    public Estimate Times(double factor) => new(Value * factor, Error * Math.Abs(factor));
}
