namespace Demon.Cluster.Coordinating;

/// <summary>How long a training runs between two saves, so that saving takes a small part of the time.</summary>
internal sealed class SaveInterval
{
    private const double ShortestSeconds = 1;

    // Saving takes about one part in this many of the time.
    private const double Rarity = 50;

    private double previousSeconds;

    /// <summary>
    /// The seconds until the next save, after one that took so long. The quicker of the last two saves counts: if the process was
    /// suspended or the disk stalled during one, that says nothing about the next, and must not leave the run unsaved for hours.
    /// </summary>
    public double After(double seconds)
    {
        double typical = Math.Min(seconds, previousSeconds);
        previousSeconds = seconds;
        return Math.Max(ShortestSeconds, Rarity * typical);
    }
}
