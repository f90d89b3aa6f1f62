namespace Demon.Cluster.Dispatching;

/// <summary>Counts a worker's evaluations, and gives their rate with weights that decay exponentially with age.</summary>
internal sealed class RateMeter(double start)
{
    private const double DecaySeconds = 5;

    private readonly double start = start;
    private double weightedCount;
    private double updated = start;

    public long Total { get; private set; }

    public void Add(int count, double now)
    {
        Total += count;
        weightedCount = WeightedCount(now) + count;
        updated = now;
    }

    public double Rate(double now)
    {
        double weightedSeconds = DecaySeconds * (1 - Math.Exp((start - now) / DecaySeconds));
        return weightedSeconds > 0 ? WeightedCount(now) / weightedSeconds : 0;
    }

    private double WeightedCount(double now) => weightedCount * Math.Exp((updated - now) / DecaySeconds);
}
