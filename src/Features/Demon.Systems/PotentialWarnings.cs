using Demon.Goals;
using Demon.Physics;
using Demon.Systems.Keys;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Scoring;

namespace Demon.Systems;

/// <summary>Says where the measurement of a system may mislead.</summary>
internal static class PotentialWarnings
{
    public const string Refine = "Raise simulation.substeps, and train again if the protocol was found at this step.";

    // A requirement that misses by fewer errors than this may hold in truth.
    private const double ErrorsOfChance = 3.5;

    public static List<string> Of(MeasuredProtocol measured, PotentialResult result)
    {
        (PotentialExperiment experiment, Sample fine) = (measured.Experiment, measured.Fine);
        List<string?> warnings = [.. result.Stable ? Unmet(measured, result) : []];
        warnings.AddRange(experiment.Flaw(), BeyondLimits(experiment), TooQuick(experiment));
        if (fine.Escaped > 0)
        {
            warnings.Add(FormattableString.Invariant($"{fine.Escaped:N0} of {fine.Trajectories:N0} trajectories escaped, ") +
                "so there is no mean. Either the controls let the particle run away or go where a formula has no value, " +
                "which their min and max can prevent; or the step is too coarse for the potential, and simulation.substeps must rise.");
        }
        else if (measured.Coarse.Escaped > 0)
        {
            warnings.Add($"The step is too coarse for the potential: at the step of a search, trajectories escape. {Refine}");
        }
        else
        {
            warnings.AddRange(experiment.Task.Kind.Warnings(measured));
            warnings.AddRange(OfFormulas(measured, result));
        }

        return [.. warnings.OfType<string>()];
    }

    public static string Text(Estimate estimate) => NumberFormat.Plain.WithError(estimate.Value, estimate.Error);

    /// <summary>An equation that holds exactly still misses by two errors in one measurement of 22.</summary>
    private static IEnumerable<string?> Unmet(MeasuredProtocol measured, PotentialResult result)
    {
        foreach ((Requirement requirement, RequirementResult judged) in measured.Formulas.Requirements.Zip(result.Requirements))
        {
            if (judged.Met) continue;
            Estimate excess = measured.Fine.Of(requirement.Excess);
            yield return Math.Abs(excess.Value) < ErrorsOfChance * excess.Error
                ? $"The requirement {judged.Text} is not met: it misses by {Text(excess with { Value = Math.Abs(excess.Value) })}. " +
                    "So small a miss may be chance. Evaluate the protocol with another seed to tell."
                : judged.Warning();
        }
    }

    /// <summary>
    /// A further measurement plays no part in a search, so only a large difference at that step hints at an error of its own.
    /// </summary>
    private static IEnumerable<string?> OfFormulas(MeasuredProtocol measured, PotentialResult result)
    {
        TaskFormulas formulas = measured.Formulas;
        IEnumerable<string> lacking = result.Measured.Where(entry => entry.Value.Value is null).Select(entry => $"measure.{entry.Key}");
        foreach (string name in result.Objective is null ? lacking.Prepend("The goal") : lacking)
            yield return $"{name} has no finite value. Its formula divides by zero, or leaves the range of a function such as log or sqrt.";
        if (!StatedGoal.Words.Contains(formulas.Task.Goal.Formula))
            yield return measured.Disagreement("the goal", formulas.Goal, share: 0.02, least: 0.002);
        foreach ((string name, Physics.Formulas.Term formula) in formulas.Measures)
            yield return measured.Disagreement(name, formula, share: 0.1, least: 0.002);
    }

    private static string? BeyondLimits(PotentialExperiment experiment)
    {
        if (!experiment.Shape.IsSchedule || experiment.Parameters is not { } values) return null;
        int knots = experiment.Shape.Knots.Length;
        bool IsCutOff(Control control, int index)
        {
            double[] own = values[(index * knots)..((index + 1) * knots)];

            // The parameters of a constant only repeat the value that it had when they were stored.
            return !(control.IsFixed && own.Distinct().Count() == 1) && own.Any(value => control.Limit(value) != value);
        }

        string[] names = ControlOrder.NamesOf(experiment.Task.Controls.Where(IsCutOff));
        if (names.Length == 0) return null;
        return $"The schedule goes beyond the min or max of {string.Join(" and ", names)}, and is cut off there.";
    }

    /// <summary>A table is meant to be followed as it is. The knots of a schedule only lead to its steps.</summary>
    private static string? TooQuick(PotentialExperiment experiment)
    {
        PotentialTask task = experiment.Task;
        if (experiment.Kind != ControlKind.StepTable || experiment.Parameters is not { } given) return null;
        double[] followed = Schedules.Table(task, experiment.Shape, given);
        bool IsSlowed(Control control, int index) => control.IsRateLimited && Enumerable.Range(index * task.Steps, task.Steps)
            .Any(i => Math.Abs(followed[i] - control.Limit(given[i])) > 1e-3 * control.MaxRate * task.Step);
        string[] names = ControlOrder.NamesOf(task.Controls.Where(IsSlowed));
        return names.Length == 0
            ? null
            : $"The table changes {string.Join(" and ", names)} faster than max_rate, and is slowed down there.";
    }
}
