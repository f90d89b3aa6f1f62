using Demon.Evolution;
using Demon.Experiments.Power;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using static Demon.Reports.Notation;

namespace Demon.Reports.Explaining;

/// <summary>The section of a run's report on how the search went.</summary>
internal static class LearningSection
{
    private const int MostPoints = 1000;

    public static string Describe(SearchSettings search) =>
        $"{(search.Algorithm == Algorithm.Genetic ? "the genetic algorithm" : "CMA-ES")}, {Count(search.Generations)} generations of " +
        $"{Count(search.Population)} genomes";

    public static Section Of(PowerExperiment experiment, IReadOnlyList<GenerationRecord> history, PowerResult validated)
    {
        double ceiling = validated.Ceiling;
        int every = (history.Count + MostPoints - 1) / MostPoints;
        GenerationRecord[] shown = [.. history.Where(record => record.Generation < 50 || (history.Count - record.Generation) % every == 0)];
        Point[] Curve(Func<GenerationRecord, double> value) => [.. shown.Select(record => new Point(record.Generation, value(record)))];
        Point[] leader = Curve(record => record.Incumbent), median = Curve(record => record.Median);
        Point champion = validated.PowerEstimate().At(history.Count);

        // Random genomes can heat the oscillator enormously, and would flatten the rest of the curve.
        bool plunges = leader.Concat(median).Any(point => point.Y < -ceiling / 4) && leader.Any(point => point.Y > 0);
        return new("Training")
        {
            Paragraphs = [$"Trained by {Describe(experiment.Search)}, from seed {experiment.Seed}, " +
                $"in {Count(history[^1].Cost)} feedback events."],
            Figures =
            [
                new("learning", "Learning curve",
                    "The leader is the previous generation's choice, scored on fresh noise. These scores come from short trajectories, " +
                    "so they scatter, even past the ceiling. The champion is measured on long ones that took no part in any choice.",
                    new("generation", Min: 0), new(Labels.Power, Min: plunges ? -ceiling / 4 : null),
                    [
                        new("median genome", Mark.Line, Ink.Sky, median), new("leader", Mark.Line, Ink.Blue, leader),
                        new("champion", Mark.Dots, Ink.Vermilion, [champion]), Series.Level("ceiling", ceiling),
                    ]),
                new("shortfall", "Distance to the ceiling", "The same scores on logarithmic scales. Those above the ceiling are left out.",
                    new("generation", Log: true), new("ceiling − power (kT/t_r)", Log: true),
                    [
                        new("leader", Mark.Dots, Ink.Blue, [.. leader.Select(point => point with { Y = ceiling - point.Y })]),
                        new("champion", Mark.Dots, Ink.Vermilion, [champion with { Y = ceiling - champion.Y }]),
                    ]),
            ],
        };
    }
}
