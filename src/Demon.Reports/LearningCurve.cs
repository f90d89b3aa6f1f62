using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Experiments.Scenarios;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using static Demon.Reports.Notation;

namespace Demon.Reports;

/// <summary>The section on how a search went, for any goal.</summary>
internal sealed record LearningCurve
{
    /// <summary>With more generations than this, each point is the mean of several.</summary>
    public int MostPoints { get; init; } = 1000;

    /// <summary>Whether the scale is logarithmic even where a point is not positive. Otherwise a cost's is wherever it can be.</summary>
    public bool AlwaysLogarithmic { get; init; }

    public string AboutChampion { get; init; } = "The champion is measured on noise that took no part in the search.";

    /// <summary>Further sentences for the caption, each with a space before it.</summary>
    public string AboutPoints { get; init; } = "";

    /// <summary>A sentence that says what an event is, with a space before it.</summary>
    public string AboutEvents { get; init; } = "";

    public static string Describe(SearchSettings search) => search.LeavesOutOrdinarySearch
        ? $"{OptimiserTable.Describe(search.Algorithm)}, in the starts of a budget"
        : $"{OptimiserTable.Describe(search.Algorithm)}, {(search.StopsWhenConverged ? "up to " : "")}" +
        $"{Count(search.Generations)} generations of {Count(search.Population)} genomes";

    public Section Section(Experiment experiment, IReadOnlyList<GenerationRecord> history, Headline validated)
    {
        int every = (int)Math.Ceiling((double)history.Count / MostPoints);
        Point[] Curve(Func<GenerationRecord, double> value) =>
            [.. history.Chunk(every).Select(records => new Point(records.Average(record => record.Generation), records.Average(value)))];
        Point[] leader = Curve(record => record.Incumbent);
        Point[] median = Curve(record => record.Median);
        var champion = new Point(history.Count, validated.Value ?? double.NaN, validated.Error ?? double.NaN);

        // The first random protocols cost many times what the last do.
        Goal goal = validated.Goal;
        bool log = AlwaysLogarithmic || (!goal.MoreIsBetter && !leader.Concat(median).Append(champion).Any(point => point.Y <= 0));
        double worstLeader = leader.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty(0).Max();
        double? top = log || goal.MoreIsBetter ? null : worstLeader + 0.25 * Math.Abs(worstLeader);

        string caption = $"The leader is the best guess of the search so far, scored on new noise. {AboutChampion}";
        if (every > 1) caption += $" Each point is the mean of {every} generations.";
        return new("Training")
        {
            Paragraphs = [$"Trained by {Describe(experiment.Search)}, from seed {experiment.Seed}, " +
                $"in {Count(history[^1].Cost)} events.{AboutEvents}"],
            Figures =
            [
                new("learning", "Learning curve", caption + AboutPoints, new("generation", Min: 0), new(goal.Label, log, Max: top),
                [
                    new("median genome", Mark.Line, Ink.Sky, median),
                    new("leader", Mark.Line, Ink.Blue, leader),
                    new("champion", Mark.Dots, Ink.Vermilion, [champion]),
                ]),
            ],
        };
    }
}
