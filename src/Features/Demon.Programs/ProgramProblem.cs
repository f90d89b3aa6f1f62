using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Goals;
using Demon.Programs.Keys;

namespace Demon.Programs;

/// <summary>The search for a program's best parameters. A segment is one evaluation.</summary>
internal sealed class ProgramProblem(ProgramExperiment experiment) : IProblem
{
    // Under noise, a review and a final take so many times the samples of a generation.
    private const int ReviewFactor = 4;
    private const int FinalFactor = 8;

    // The result judges the requirements, so they are corrected on as many samples as it has by default.
    private const int SamplesOfCorrection = 32;

    // Without noise a requirement can be met far more closely than the result demands.
    private const double ShareOfTolerance = 1e-4;

    private readonly Workload scoring = new(
        ProgramScenario.Instance.ObjectiveOf("scores"), experiment.SearchSamples,
        Tally.WidthWith(experiment.Formulas.Requirements.Count))
    {
        Constraints = [.. experiment.Formulas.Requirements.Select(requirement => ConstraintOf(requirement, experiment.IsNoisy))],
    };

    public SearchSpace Space { get; } = SpaceOf(experiment);

    public int MaxLevel => 0;

    public bool IsNoisy => experiment.IsNoisy;

    public bool GuardsValue => false;

    public Workload Scoring(int level) => scoring;

    public Workload Selection(int level) => With(ReviewFactor * experiment.SearchSamples);

    public Workload Final(int level) =>
        With(Math.Max(FinalFactor * experiment.SearchSamples, scoring.Constraints.Count > 0 ? SamplesOfCorrection : 0));

    public Workload Validation(double[] champion) => new ProgramMeasurement(experiment).Workload;

    private static Constraint ConstraintOf(Requirement requirement, bool isNoisy) =>
        requirement.Constraint with { Tolerance = requirement.Constraint.Tolerance * (isNoisy ? 1 : ShareOfTolerance) };

    private static SearchSpace SpaceOf(ProgramExperiment experiment)
    {
        double[] Each(Func<Element, double> number) => [.. experiment.Elements.Select(number)];
        var bounds = new Bounds(
            Lower: Each(element => element.GeneOf(element.Least)),
            Upper: Each(element => element.GeneOf(element.Most)),
            Steps: Each(element => element.Step * experiment.Search.Mutation));

        // A logarithmic integer has no whole gene. It is searched as a real number, and rounded in the question.
        bool HasWholeGene(int i) => experiment.Elements[i] is { IsInteger: true, IsLog: false, IsHeld: false };
        return new SearchSpace(experiment.Parameters ?? experiment.DesignedParameters(), Each(element => element.Step))
        {
            Bounds = bounds,
            Integers = [.. Enumerable.Range(0, experiment.ParameterCount).Where(HasWholeGene)],
        };
    }

    private Workload With(int samples) => IsNoisy ? scoring with { Segments = samples, Cost = samples } : scoring;
}
