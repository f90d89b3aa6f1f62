using Demon.Evolution;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using static Demon.Reports.Notation;

namespace Demon.Trap.Report;

/// <summary>The section of a run's report on how the search went.</summary>
internal static class LearningSection
{
    private const int MostPoints = 1000;

    public static Section Of(PowerExperiment experiment, IReadOnlyList<GenerationRecord> history, PowerResult validated)
    {
        int every = (history.Count + MostPoints - 1) / MostPoints;
        GenerationRecord[] shown = [.. history.Where(record => record.Generation < 50 || (history.Count - record.Generation) % every == 0)];
        Point[] leader = [.. shown.Select(record => new Point(record.Generation, record.Incumbent))];
        Point[] median = [.. shown.Select(record => new Point(record.Generation, record.Median))];
        Point champion = validated.PowerEstimate().At(history.Count);
        return new("Training")
        {
            Paragraphs = [$"Trained by {LearningCurve.Describe(experiment.Search)}, from seed {experiment.Seed}, " +
                $"in {Count(history[^1].Cost)} feedback events."],
            Figures = [Curve(leader, median, champion, validated.LowerCeiling()), Shortfall(leader, champion, validated.LowerCeiling())],
        };
    }

    public static Figure Curve(Point[] leader, Point[] median, Point champion, double ceiling)
    {
        // Random genomes can heat the oscillator enormously, and would flatten the rest of the curve.
        double[] powers = [.. leader.Append(champion).Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty(0)];
        double top = Math.Max(ceiling, powers.Max());
        double floor = Math.Min(-top / 4, 2 * powers.Max());
        Point[] raised = [.. leader.Concat(median).Where(point => point.Y < floor)];

        string caption = "The leader is the best guess of the search so far, scored on new noise. The median shows how the rest of the " +
            "population does. Both come from short trajectories, so they scatter, even past the ceiling. The champion's power is " +
            "measured on long trajectories that took no part in the search.";
        if (raised.Length > 0) caption += $" Rings mark scores below {Number(floor, 2)}, which are drawn at that value.";
        return new("learning", "Learning curve", caption, new("generation", Min: 0), new(Labels.Power) { Floor = floor },
        [
            new("median genome", Mark.Line, Ink.Sky, median),
            new("leader", Mark.Line, Ink.Blue, leader),
            new($"below {Number(floor, 2)}", Mark.Rings, Ink.Grey, raised),
            new("champion", Mark.Dots, Ink.Vermilion, [champion]),
            Series.Level("ceiling", ceiling),
        ]);
    }

    private static Figure Shortfall(Point[] leader, Point champion, double ceiling) => new(
        "shortfall", "Distance to the ceiling", "The same scores on logarithmic scales. Those above the ceiling are left out.",
        new("generation", Log: true), new("ceiling − power (kT/t_r)", Log: true),
        [
            new("leader", Mark.Dots, Ink.Blue, [.. leader.Select(point => point with { Y = ceiling - point.Y })]),
            new("champion", Mark.Dots, Ink.Vermilion, [champion with { Y = ceiling - champion.Y }]),
        ]);
}
