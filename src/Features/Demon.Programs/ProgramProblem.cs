using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Programs.Keys;

namespace Demon.Programs;

/// <summary>The search for a program's best parameters. A segment is one evaluation.</summary>
internal sealed class ProgramProblem(ProgramExperiment experiment) : IProblem
{
    private const int FinalistsFactor = 8;

    private readonly Workload scoring = new(
        ProgramScenario.Instance.ObjectiveOf("scores"), experiment.SearchSamples,
        Tally.WidthWith(experiment.Formulas.Requirements.Count))
    {
        Constraints = [.. experiment.Formulas.Requirements.Select(requirement => requirement.Constraint)],
    };

    public SearchSpace Space { get; } = SpaceOf(experiment);

    public int MaxLevel => 0;

    public bool GuardsValue => false;

    public Workload Scoring(int level) => scoring;

    public Workload Selection(int level)
    {
        int samples = experiment.IsNoisy ? FinalistsFactor * experiment.SearchSamples : 1;
        return scoring with { Segments = samples, Cost = samples };
    }

    public Workload Validation(double[] champion) => new ProgramMeasurement(experiment).Workload;

    private static SearchSpace SpaceOf(ProgramExperiment experiment)
    {
        double[] Each(Func<Element, double> number) => [.. experiment.Elements.Select(number)];
        var bounds = new Bounds(
            Lower: Each(element => element.GeneOf(element.Least)),
            Upper: Each(element => element.GeneOf(element.Most)),
            Steps: Each(element => element.Step * experiment.Search.Mutation));
        return new SearchSpace(experiment.Parameters ?? experiment.DesignedParameters(), Each(element => element.Step)) { Bounds = bounds };
    }
}
