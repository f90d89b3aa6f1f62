using Demon.Evolution;
using Demon.Experiments.Potentials;
using Demon.Experiments.Scenarios;
using Demon.Reports.Explaining;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using static Demon.Reports.Notation;

namespace Demon.Reports.Potentials;

/// <summary>Explains the protocols of a potential.</summary>
internal sealed class PotentialReport : IScenarioReport
{
    private const int MostPoints = 1000;
    private const int MostPointsOfFailure = 40;

    public Scenario Scenario => PotentialScenario.Instance;

    public IAnalysis Analyse(Experiment experiment, Result result, AnalysisRequest? request, ParallelOptions parallel) =>
        new PotentialAnalysis((PotentialExperiment)experiment, (PotentialResult)result, request, parallel.CancellationToken);

    public Figure Picture(Experiment experiment, CancellationToken cancellation)
    {
        var own = (PotentialExperiment)experiment;
        return PotentialFigures.Controls(own, PotentialAnalysis.SurveyOf(own, SurveySize.Glance, cancellation));
    }

    public Section Training(Experiment experiment, IReadOnlyList<GenerationRecord> history, Result validated)
    {
        Headline headline = validated.Headline();
        bool isFailure = headline.Goal == Aim.LeastFailure;

        // One generation counts a few failures or none, so a point is the mean of several.
        int every = (int)Math.Ceiling((double)history.Count / (isFailure ? MostPointsOfFailure : MostPoints));
        Point[] Curve(Func<GenerationRecord, double> value) =>
            [.. history.Chunk(every).Select(records => new Point(records.Average(record => record.Generation), records.Average(value)))];
        Point[] leader = Curve(record => record.Incumbent);
        Point[] median = Curve(record => record.Median);
        var champion = new Point(history.Count, headline.Value ?? double.NaN, headline.Error ?? double.NaN);

        // The first random protocols cost many times what the last do, and failures fall by decades.
        bool log = isFailure || (headline.Goal == Aim.LeastWork && !leader.Concat(median).Append(champion).Any(point => point.Y <= 0));
        string caption = "The leader is the best guess of the search so far, scored on new noise. The champion is measured at a finer " +
            "step, on trajectories that took no part in the search.";
        if (every > 1) caption += $" Each point is the mean of {every} generations.";
        if (isFailure) caption += " A search counts failures with the weights of its importance sampling. A point of 0 is left out.";
        double worstLeader = leader.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty(0).Max();
        double? top = log || headline.Goal.MoreIsBetter ? null : worstLeader + 0.25 * Math.Abs(worstLeader);
        return new("Training")
        {
            Paragraphs = [$"Trained by {LearningSection.Describe(experiment.Search)}, from seed {experiment.Seed}, " +
                $"in {Count(history[^1].Cost)} events. An event is one setting of the controls in one trajectory."],
            Figures =
            [
                new("learning", "Learning curve", caption, new("generation", Min: 0), new(headline.Goal.Label, log, Max: top),
                [
                    new("median genome", Mark.Line, Ink.Sky, median),
                    new("leader", Mark.Line, Ink.Blue, leader),
                    new("champion", Mark.Dots, Ink.Vermilion, [champion]),
                ]),
            ],
        };
    }
}
