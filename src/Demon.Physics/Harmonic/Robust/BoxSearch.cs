namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// Looks for the lowest score in a box. It tries the starts, and then descends from the lowest of them, one axis at a time and over the
/// whole length of that axis. It stops at so many scores, a count and not a time, so that every machine gives the same answer.
/// </summary>
internal sealed class BoxSearch(ToleranceBox box, Func<Apparatus, double> score, int mostScores)
{
    private readonly Dictionary<Apparatus, double> known = [];

    /// <summary>The distinct ends of the descents, the lowest first. A score of −∞ ends the search.</summary>
    public List<(double[] Point, double Score)> Lowest(IEnumerable<double[]> starts, int descents)
    {
        List<(double[] Point, double Score)> tried = [];
        foreach (double[] start in starts)
        {
            tried.Add((start, ScoreAt(start)));
            if (double.IsNegativeInfinity(tried[^1].Score)) return [tried[^1]];
        }

        IEnumerable<(double[] Point, double Score)> ends = tried.OrderBy(start => start.Score).Take(descents).Select(Descend);
        return [.. ends.DistinctBy(end => end.Score).OrderBy(end => end.Score)];
    }

    private (double[] Point, double Score) Descend((double[] Point, double Score) lowest)
    {
        for (double before = double.PositiveInfinity; lowest.Score < before;)
        {
            before = lowest.Score;
            for (int axis = 0; axis < box.Dimension; axis++)
            {
                foreach (double level in box.LevelsOf(axis))
                {
                    if (known.Count >= mostScores || double.IsNegativeInfinity(lowest.Score)) return lowest;
                    double[] point = [.. lowest.Point];
                    point[axis] = level;
                    double there = ScoreAt(point);
                    if (there < lowest.Score) lowest = (point, there);
                }
            }
        }

        return lowest;
    }

    private double ScoreAt(double[] point)
    {
        Apparatus apparatus = box.At(point);
        if (known.TryGetValue(apparatus, out double value)) return value;
        value = score(apparatus);
        return known[apparatus] = double.IsNaN(value) ? double.NegativeInfinity : value;
    }
}
