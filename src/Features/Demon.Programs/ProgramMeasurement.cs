using System.Text.Json.Nodes;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Programs.Keys;

namespace Demon.Programs;

/// <summary>
/// Measures the quantities of a <see cref="ProgramGoal"/> at the experiment's parameters. A segment is a pair of evaluations, whose
/// difference gives the variance without the loss of digits that a sum of squares has. Without noise the two are one question.
/// </summary>
internal sealed class ProgramMeasurement(ProgramExperiment experiment)
{
    public static string Objective { get; } = ProgramScenario.Instance.ObjectiveOf("measurement");

    private int Pairs => experiment.IsNoisy ? (experiment.ResultSamples + 1) / 2 : 1;

    private int Evaluations => experiment.IsNoisy ? 2 * Pairs : 1;

    /// <summary>Its results are the number of pairs without a failure, and then the mean and the variance of each quantity.</summary>
    public Workload Workload => new(Objective, Pairs, 1 + 2 * experiment.Formulas.Count) { Cost = Evaluations };

    public static void Write(double[]? first, double[]? second, Span<double> results)
    {
        results.Clear();
        if (first is null || second is null) return;
        results[0] = 1;
        for (int i = 0; i < first.Length; i++)
        {
            double difference = first[i] - second[i];
            results[1 + 2 * i] = first[i] - difference / 2;
            results[2 + 2 * i] = difference * difference / 2;
        }
    }

    public PlannedMeasurement Plan() => new(Workload, Read);

    private ProgramResult Read(double[] sums)
    {
        ProgramGoal goal = experiment.Formulas;
        double pairs = sums[0];
        Estimate Measure(Term quantity)
        {
            int place = goal.PlaceOf(quantity);
            return new Estimate(sums[1 + 2 * place] / pairs, Math.Sqrt(sums[2 + 2 * place] / pairs / (2 * pairs)));
        }

        Estimate objective = Measure(goal.Objective);
        (string Name, Estimate Estimate)[] outputs = [.. experiment.Command.Outputs.Zip(goal.Outputs.Select(Measure))];
        RequirementResult[] requirements = [.. goal.Requirements.Select(requirement => requirement.Judge(Measure))];
        var result = new ProgramResult
        {
            Stable = double.IsFinite(objective.Value),
            Parameters = ByName(experiment.ValuesOf(experiment.Parameters)),
            Objective = objective.Value,
            ObjectiveError = objective.Error,
            Maximised = goal.MoreIsBetter,
            Outputs = outputs.ToDictionary(output => output.Name, output => output.Estimate.Value),
            OutputErrors = outputs.ToDictionary(output => output.Name, output => output.Estimate.Error),
            Requirements = requirements,
            Events = Evaluations,
        };
        IEnumerable<string> unmet = requirements.Select(requirement => requirement.Warning()).OfType<string>();
        return result with { Warnings = [.. unmet, .. Doubts(result, pairs)] };
    }

    private IEnumerable<string> Doubts(ProgramResult result, double pairs)
    {
        if (pairs < Pairs)
            yield return $"The program failed at these parameters in {Pairs - pairs} of {Pairs} pairs of evaluations, which are left out.";
        else if (!result.Stable)
            yield return $"The objective {experiment.Formulas.Text} has no finite value at these parameters. Check the formula.";
    }

    private JsonObject ByName(double[] values)
    {
        JsonObject named = [];
        var rest = new Queue<double>(values);
        foreach (Parameter parameter in experiment.Command.Parameters)
        {
            JsonNode[] own = [.. parameter.Elements.Select(_ => JsonValue.Create(rest.Dequeue()))];
            named[parameter.Name] = parameter.IsVector ? new JsonArray(own) : own[0];
        }

        return named;
    }
}
