namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Follows a start's scores in windows of generations, and tells when it is no use to go on. It assumes no scale of the scores.
/// </summary>
internal sealed class Trend
{
    // Scores that differ by less than this share differ by rounding alone.
    private const double Rounding = 1e-13;

    // A start that gains less than this share of its score in all its patience has stopped improving.
    private const double LeastGain = 1e-9;

    // A start is dropped if it is behind its rival by more than so many times the range of its scores in a window.
    private const double RangesToCatchUp = 5;

    private int inWindow;
    private double highest = double.NegativeInfinity;
    private double lowest = double.PositiveInfinity;
    private double sumOfMedians;
    private double bestMedian = double.NegativeInfinity;
    private double bestHighest = double.NegativeInfinity;
    private int sinceGain;

    /// <summary>Takes a generation's scores, and says whether the start goes on.</summary>
    /// <param name="best">The best score of the generation.</param>
    /// <param name="median">The score in the middle.</param>
    /// <param name="record">The start's, with this generation counted.</param>
    /// <param name="dimension">The number of parameters.</param>
    /// <param name="rival">The best score of any other start.</param>
    public StartState Observe(double best, double median, StartRecord record, int dimension, double rival)
    {
        highest = Math.Max(highest, best);
        lowest = Math.Min(lowest, median);
        sumOfMedians += median;
        sinceGain++;
        int window = 8 + 5 * dimension / record.Population;
        if (++inWindow < window) return StartState.Running;

        double range = highest - lowest;
        double gap = rival - highest;
        bool isFlat = range <= Rounding * Math.Abs(highest);
        double least = LeastGain * Math.Abs(highest);
        if (sumOfMedians / window > bestMedian + least || highest > bestHighest + least)
        {
            sinceGain = 0;
            bestMedian = Math.Max(bestMedian, sumOfMedians / window);
            bestHighest = Math.Max(bestHighest, highest);
        }

        (inWindow, highest, lowest, sumOfMedians) = (0, double.NegativeInfinity, double.PositiveInfinity, 0);

        if (isFlat && double.IsFinite(range)) return StartState.Converged;
        if (gap > RangesToCatchUp * range) return StartState.Dropped;

        // Small populations need longer, as in the criterion of stagnation in Hansen's CMA-ES.
        double patience = 100 + 30.0 * dimension / record.Population + record.Generations / 5.0;
        return sinceGain > patience ? StartState.Converged : StartState.Running;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(inWindow);
        writer.Write(highest);
        writer.Write(lowest);
        writer.Write(sumOfMedians);
        writer.Write(bestMedian);
        writer.Write(bestHighest);
        writer.Write(sinceGain);
    }

    public void Load(BinaryReader reader)
    {
        inWindow = reader.ReadInt32();
        highest = reader.ReadDouble();
        lowest = reader.ReadDouble();
        sumOfMedians = reader.ReadDouble();
        bestMedian = reader.ReadDouble();
        bestHighest = reader.ReadDouble();
        sinceGain = reader.ReadInt32();
    }
}
