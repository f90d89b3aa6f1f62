using Demon.Physics;

namespace Demon.Trap;

/// <summary>The reasons why a measured power may mislead.</summary>
internal static class PowerWarnings
{
    private const string Longer = "Raise simulation.events or simulation.burn_in.";

    public static IEnumerable<string> Of(PowerExperiment experiment, Measurement measured, double ceiling)
    {
        if (measured.Power - ceiling > Headline.Significant * measured.PowerError)
        {
            string cause = experiment.Apparatus.EulerSubsteps > 0
                ? "The Euler scheme heats the oscillator and the demon collects that heat; the exact integrator does not."
                : $"The trajectories are probably not yet steady. {Longer}";
            yield return $"The power lies above the ceiling of {NumberText.Rounded(ceiling, 5)}. {cause}";
        }

        if (!measured.HalvesAgree)
            yield return $"The power differs between the two halves of the trajectories, so they are not steady. {Longer}";
        else if (measured.MayStillCool)
            yield return "The oscillator may still be cooling, which would make the power too low. Raise simulation.burn_in.";
        if (!measured.EstimatorsAgree) yield return $"The heat and work estimators disagree, so the trajectories are not steady. {Longer}";
        if (IsRough(experiment, measured))
        {
            double percent = 100 * measured.PowerError / measured.WorkPower;
            yield return $"The power is uncertain by {NumberText.Rounded(percent, 2)}%. Under such " +
                $"weak feedback work_power is more precise, and gives {NumberText.Rounded(measured.WorkPower, 3)}. Use it, or raise " +
                "simulation.events. To train on it, set search.fitness = \"work\".";
        }

        if (measured.Drifts) yield return "Trap and oscillator wander off together, so x_rms and trap_rms grow with the length of the run.";
        foreach (string warning in experiment.Kind.Warnings(experiment.Protocol, experiment.Apparatus, measured)) yield return warning;
    }

    /// <summary>Whether a long measurement leaves the heat vague, although the work shows clearly that power is extracted.</summary>
    private static bool IsRough(PowerExperiment experiment, Measurement measured) =>
        experiment.Events >= PowerKeys.DefaultEvents
        && measured.WorkPower > Headline.Significant * measured.WorkPowerError
        && measured.PowerError > 0.03 * measured.WorkPower
        && measured.PowerError > 3 * measured.WorkPowerError;
}
