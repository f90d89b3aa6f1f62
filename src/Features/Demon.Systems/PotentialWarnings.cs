using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using Demon.Physics;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;
using Demon.Systems.Model;

namespace Demon.Systems;

/// <summary>Says where the measurement of a potential may mislead.</summary>
internal static class PotentialWarnings
{
    private const string Refine = "Raise simulation.substeps, and train again if the protocol was found at this step.";

    /// <param name="experiment">What was measured.</param>
    /// <param name="fine">The sample behind the result.</param>
    /// <param name="coarse">The same at the step of a search.</param>
    public static List<string> Of(PotentialExperiment experiment, Sample fine, Sample coarse)
    {
        List<string?> warnings = [Jump(experiment), BeyondLimits(experiment)];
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
        else if (experiment.Task.Timed)
        {
            warnings.Add(Disagreement(experiment, "the work", Observable.Work, fine, coarse, share: 0.01, least: 0.02));
            warnings.Add(Disagreement(experiment, "the failure", Observable.Failure, fine, coarse, share: 0.25, least: 0));
            warnings.Add(SecondLaw(experiment, fine.Mean(Observable.Work)));
        }
        else
        {
            warnings.Add(Disagreement(experiment, "the rate of work", Observable.Work, fine, coarse, share: 0.02, least: 0.005));
            warnings.Add(Disagreement(experiment, "the mean of x^2", Observable.SquaredPosition, fine, coarse, share: 0.02, least: 0));
            warnings.Add(Drift(fine) ?? (experiment.Task.Overdamped ? null : Imbalance(fine)));
        }

        return [.. warnings.OfType<string>()];
    }

    private static string Text(Estimate estimate) => NumberFormat.Plain.WithError(estimate.Value, estimate.Error);

    private static string? Jump(PotentialExperiment experiment) => experiment.Flaw();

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
    private static string? Disagreement(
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

    private static string? SecondLaw(PotentialExperiment experiment, Estimate work)
    {
        // The kernel adds the work in single precision.
        const double Rounding = 1e-4;
        if (experiment.Shape.HasFeedback || experiment.Potential.FreeEnergyChange is not { } change) return null;
        if (work.Value >= change - (Headline.Significant + 1) * work.Error - Rounding * (1 + Math.Abs(change))) return null;
        return $"The work is below the change in free energy, {NumberText.Rounded(change)} kT, which the second law forbids without " +
            $"feedback. It is an error of the integrator. {Refine}";
    }

    /// <summary>In a steady state, the heat that the bath gives is the work that the controls take.</summary>
    private static string? Imbalance(Sample sample)
    {
        Estimate work = sample.Mean(Observable.Work).Times(-1);
        Estimate temperature = sample.Mean(Observable.SquaredVelocity);
        double heat = 1 - temperature.Value;
        double tolerated = Math.Max((Headline.Significant + 1) * (work.Error + temperature.Error), 0.01 * Math.Max(1, Math.Abs(heat)));
        if (Math.Abs(work.Value - heat) <= tolerated) return null;
        return $"The power is {NumberText.Rounded(heat, 4)} by the heat, but {Text(work)} by the work, and in a steady state they are " +
            "equal. Raise simulation.burn_in, or else simulation.substeps.";
    }

    private static string? Drift(Sample sample)
    {
        Estimate drift = sample.Mean(Observable.Drift);
        double tolerated = Math.Max((Headline.Significant + 1) * drift.Error, 0.01 * sample.Mean(Observable.SquaredPosition).Value);
        if (Math.Abs(drift.Value) <= tolerated) return null;
        return $"The trajectories have not settled: the mean of x^2 changes by {Text(drift)} from their first half to their second. " +
            "Raise simulation.burn_in. If that does not help, the protocol has no steady state.";
    }
}
