using Demon.Physics;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Model;

namespace Demon.Systems;

/// <summary>Says where the measurement of a potential may mislead.</summary>
internal static class PotentialWarnings
{
    public const string Refine = "Raise simulation.substeps, and train again if the protocol was found at this step.";

    /// <summary>The fine sample is that of the result, and the coarse one is taken at the step of a search.</summary>
    public static List<string> Of(PotentialExperiment experiment, Sample fine, Sample coarse)
    {
        List<string?> warnings = [experiment.Flaw(), BeyondLimits(experiment)];
        if (fine.Escaped > 0)
        {
            warnings.Add(FormattableString.Invariant($"{fine.Escaped:N0} of {fine.Trajectories:N0} trajectories escaped, ") +
                "so there is no mean. Either the controls let the particle run away or go where the formula has no value, " +
                "which their min and max can prevent; or the step is too coarse for the potential, and simulation.substeps must rise.");
        }
        else if (coarse.Escaped > 0)
        {
            warnings.Add($"The step is too coarse for the potential: at the step of a search, trajectories escape. {Refine}");
        }
        else
        {
            warnings.AddRange(experiment.Task.Kind.Warnings(experiment, fine, coarse));
        }

        return [.. warnings.OfType<string>()];
    }

    public static string Text(Estimate estimate) => NumberFormat.Plain.WithError(estimate.Value, estimate.Error);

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

    /// <summary>A difference counts if it is more than chance, more than a share of the value, and more than a least size.</summary>
    public static string? Disagreement(
        PotentialExperiment experiment, string name, Observable observable, Sample fine, Sample coarse, double share, double least)
    {
        Estimate measured = fine.Mean(observable);
        Estimate searched = coarse.Mean(observable);
        double chance = Headline.Significant * double.Hypot(measured.Error, searched.Error);
        double tolerated = Math.Max(chance, Math.Max(share * Math.Abs(measured.Value), least));
        if (Math.Abs(measured.Value - searched.Value) <= tolerated) return null;
        return $"The step is too coarse for this protocol: {name} is {Text(searched)} at the step of a search " +
            $"(simulation.substeps = {experiment.Grid.Substeps}), but {Text(measured)} at the finer one of this result. {Refine}";
    }
}
