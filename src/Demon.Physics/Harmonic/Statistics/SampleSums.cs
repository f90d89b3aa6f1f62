using Demon.Physics.Kernel;

namespace Demon.Physics.Harmonic.Statistics;

/// <summary>What each trajectory of a measurement gives one sample of.</summary>
internal enum Observable
{
    /// <summary>
    /// <see cref="HeatEstimator.Shortfall"/>. At high Q the power is 1 to seven places, and the scatter of its square would be lost to
    /// rounding.
    /// </summary>
    Shortfall,
    WorkPower,

    /// <summary>The power from heat less that from work.</summary>
    EstimatorGap,

    /// <summary>The change in the shortfall from the trajectory's first half to its second.</summary>
    HalvesGap,
    Temperature,
    WorkSquared,
    TrapSquared,
    XX,

    /// <summary>The change in ⟨x²⟩ from the first half to the second.</summary>
    XGrowth,
    VV,

    /// <summary>The change in ⟨v²⟩ from the first half to the second.</summary>
    VGrowth,
}

/// <summary>
/// The sum and the sum of squares of each <see cref="Observable"/>, then the segments that diverged, then the events simulated. These
/// numbers simply add over segments.
/// </summary>
internal sealed class SampleSums
{
    public const int Width = 2 * Observables + 2;

    private const int Observables = (int)Observable.VGrowth + 1;
    private const int DivergedIndex = Width - 2;
    private const int EventsIndex = Width - 1;

    private readonly double[] numbers;
    private readonly double samples;

    /// <summary>The empty sums of one segment.</summary>
    public SampleSums(bool diverged, long events)
        : this(new double[Width], segments: 1)
    {
        numbers[DivergedIndex] = diverged ? 1 : 0;
        numbers[EventsIndex] = events;
    }

    /// <summary>Reads the total of so many segments.</summary>
    public SampleSums(double[] total, int segments)
    {
        numbers = total;
        samples = (double)segments * Ensemble.Lanes;
    }

    public bool Diverged => numbers[DivergedIndex] > 0;

    /// <summary>These include the burn-in.</summary>
    public long Events => (long)numbers[EventsIndex];

    public void Add(Observable observable, double sample)
    {
        SumOf(observable) += sample;
        SumOfSquares(observable) += sample * sample;
    }

    public double Mean(Observable observable) => SumOf(observable) / samples;

    public double Error(Observable observable)
    {
        double mean = Mean(observable);
        double meanSquare = SumOfSquares(observable) / samples;
        double variance = Math.Max(0, meanSquare - mean * mean);
        return Math.Sqrt(variance / (samples - 1));
    }

    public void CopyTo(Span<double> target) => numbers.CopyTo(target);

    private ref double SumOf(Observable observable) => ref numbers[2 * (int)observable];

    private ref double SumOfSquares(Observable observable) => ref numbers[2 * (int)observable + 1];
}
