using Demon.Evolution;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Demon.Systems.Model;

namespace Demon.Systems.Report;

/// <summary>Explains the protocols of a potential.</summary>
internal sealed class PotentialReport() : ScenarioReport(PotentialScenario.Instance)
{
    private static readonly LearningCurve Usual = new()
    {
        AboutChampion = "The champion is measured at a finer step, on trajectories that took no part in the search.",
        AboutEvents = " An event is one setting of the controls in one trajectory.",
    };

    // One generation counts a few failures or none, so a point is the mean of several. Failures fall by decades.
    private static readonly LearningCurve OfFailure = Usual with
    {
        MostPoints = 40,
        AlwaysLogarithmic = true,
        AboutPoints = " A search counts failures with the weights of its importance sampling. A point of 0 is left out.",
    };

    public override IAnalysis Analyse(Experiment experiment, Result result, AnalysisRequest? request, ParallelOptions parallel) =>
        new PotentialAnalysis((PotentialExperiment)experiment, (PotentialResult)result, request, parallel.CancellationToken);

    public override Figure Picture(Experiment experiment, CancellationToken cancellation)
    {
        var own = (PotentialExperiment)experiment;
        return new PotentialFigures(own, PotentialAnalysis.SurveyOf(own, SurveySize.Glance, cancellation)).Controls();
    }

    public override Section Training(Experiment experiment, IReadOnlyList<GenerationRecord> history, Result validated) =>
        (experiment.Goal == StatedGoal.LeastFailure.Named() ? OfFailure : Usual).Section(experiment, history, validated.Headline());
}
