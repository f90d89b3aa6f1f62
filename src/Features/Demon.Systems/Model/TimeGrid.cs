namespace Demon.Systems.Model;

/// <summary>Counts the steps of the integrator from one change of the controls to the next, and those of the rest.</summary>
internal sealed record TimeGrid(int Substeps, int RestSubsteps)
{
    public const int MaxSubsteps = 100_000;

    /// <summary>During the rest, the margin of success is looked at after so many steps, which divide its length.</summary>
    public const int SubstepsPerCheck = 4;

    private const int MaxRestSubsteps = 10_000_000;

    // A step is this share of the quickest time of the motion. A smooth potential then has errors of about 0.1%.
    private const double SmoothStep = 0.1;
    private const double KinkedStep = 0.02;

    // This is the share where a control is at a limit, which a protocol may never reach.
    private const double StepAtLimit = 0.25;

    /// <summary>Makes a grid fine enough for a search. Unless the user chose the substeps, they follow the stiffness.</summary>
    public static TimeGrid For(PotentialTask task, Potential potential, int? substeps)
    {
        double longest = LongestStep(task, potential);
        double driven = Math.Min(longest, task.Kind.LongestSubstep(task));
        int chosen = substeps ?? StepsIn(task.Step, driven, MaxSubsteps);
        if (task.Success is null || task.Rest == 0) return new TimeGrid(chosen, 0);

        double restStep = substeps is null ? longest : task.Step / chosen;
        return new TimeGrid(chosen, SubstepsPerCheck * StepsIn(task.Rest, SubstepsPerCheck * restStep, MaxRestSubsteps / SubstepsPerCheck));
    }

    public TimeGrid Refined(int times) => new(Substeps * times, RestSubsteps * times);

    /// <summary>Counts the steps of the integrator in one trajectory of a timed task.</summary>
    public long Length(PotentialTask task) => (long)task.Steps * Substeps + RestSubsteps;

    // A ratio that is whole but for rounding takes no further step.
    private static int StepsIn(double time, double longest, int most) => (int)Math.Clamp(Math.Ceiling(time / longest - 1e-6), 1, most);

    private static double LongestStep(PotentialTask task, Potential potential)
    {
        double Stiffness(double[] controls) => Math.Max(1, Equilibrium.Of(potential, controls)?.Stiffness ?? 0);
        double Rate(double[] controls) => task.Integrator.QuickestRate(Stiffness(controls), task.Apparatus.Quality);
        double usual = (potential.HasKinks ? KinkedStep : SmoothStep) / Math.Max(Rate(task.StartValues()), Rate(task.EndValues()));
        return ControlsAtLimits(task).Select(controls => StepAtLimit / Rate(controls)).Append(usual).Min();
    }

    private static IEnumerable<double[]> ControlsAtLimits(PotentialTask task)
    {
        foreach ((int index, Control control) in task.Controls.Index().Where(entry => !entry.Item.IsFixed))
        {
            foreach (double limit in new[] { control.Min, control.Max }.Where(double.IsFinite))
            {
                double[] values = task.StartValues();
                values[index] = limit;
                yield return values;
            }
        }
    }
}
