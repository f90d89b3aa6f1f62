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
        int every = (history.Count + MostPoints - 1) / MostPoints;
        GenerationRecord[] shown = [.. history.Where(record => (history.Count - record.Generation) % every == 0 || record.Generation == 1)];
        Point[] leader = [.. shown.Select(record => new Point(record.Generation, record.Incumbent))];
        Point[] median = [.. shown.Select(record => new Point(record.Generation, record.Median))];
        var champion = new Point(history.Count, headline.Value ?? double.NaN, headline.Error ?? double.NaN);

        // The first random protocols cost many times what the last do, and failures fall by decades.
        bool isFailure = headline.Goal == Aim.LeastFailure;
        bool log = isFailure || (headline.Goal == Aim.LeastWork && !leader.Concat(median).Append(champion).Any(point => point.Y <= 0));
        string caption = "The leader is the best guess of the search so far, scored on new noise. The champion is measured at a finer " +
            "step, on trajectories that took no part in the search.";
        if (isFailure) caption += " These are counted failures. A generation that counted none is left out.";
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
                    new("median genome", isFailure ? Mark.Dots : Mark.Line, Ink.Sky, median),
                    new("leader", isFailure ? Mark.Dots : Mark.Line, Ink.Blue, leader),
                    new("champion", Mark.Dots, Ink.Vermilion, [champion]),
                ]),
            ],
        };
    }
}
