namespace Demon.Systems.Model;

/// <summary>How finely a task is integrated.</summary>
/// <param name="Substeps">Steps of the integrator from one change of the controls to the next.</param>
/// <param name="RestSubsteps">Those of the rest: a multiple of <see cref="SubstepsPerCheck"/>.</param>
internal sealed record TimeGrid(int Substeps, int RestSubsteps)
{
    public const int MaxSubsteps = 100_000;

    /// <summary>During the rest, the margin of success is looked at after so many steps.</summary>
    public const int SubstepsPerCheck = 4;

    private const int MaxRestSubsteps = 10_000_000;

    // A step as a share of the quickest time of the motion. A smooth potential then has errors of about 0.1%.
    private const double SmoothStep = 0.1;
    private const double KinkedStep = 0.02;

    // The same where a control is at a limit, which a protocol may never reach.
    private const double StepAtLimit = 0.25;

    // A short deadline calls for hard kicks, whose error is far larger than the stiffness suggests.
    private const int LeastStepsToDeadline = 100;

    /// <summary>A grid fine enough for a search.</summary>
    /// <param name="task">The task.</param>
    /// <param name="potential">Its potential.</param>
    /// <param name="substeps">The user's choice, or null to follow the stiffness.</param>
    public static TimeGrid For(PotentialTask task, Potential potential, int? substeps)
    {
        double longest = LongestStep(task, potential);
        double driven = task.Timed ? Math.Min(longest, task.Duration / LeastStepsToDeadline) : longest;
        int chosen = substeps ?? StepsIn(task.Step, driven, MaxSubsteps);
        if (!task.Timed || task.Success is null || task.Rest == 0) return new TimeGrid(chosen, 0);

        double restStep = substeps is null ? longest : task.Step / chosen;
        return new TimeGrid(chosen, SubstepsPerCheck * StepsIn(task.Rest, SubstepsPerCheck * restStep, MaxRestSubsteps / SubstepsPerCheck));
    }

    public TimeGrid Refined(int times) => new(Substeps * times, RestSubsteps * times);

    /// <summary>Steps of the integrator in one trajectory of a timed task.</summary>
    public long Length(PotentialTask task) => (long)task.Steps * Substeps + RestSubsteps;

    // A ratio that is whole but for rounding takes no further step.
    private static int StepsIn(double time, double longest, int most) => (int)Math.Clamp(Math.Ceiling(time / longest - 1e-6), 1, most);

    private static double LongestStep(PotentialTask task, Potential potential)
    {
        double Rate(double[] controls)
        {
            double stiffness = Math.Max(1, Equilibrium.Of(potential, controls)?.Stiffness ?? 0);
            return task.Overdamped ? stiffness : Math.Max(Math.Sqrt(stiffness), 0.5 / task.Quality);
        }

        double usual = (potential.HasKinks ? KinkedStep : SmoothStep) / Math.Max(Rate(task.StartValues()), Rate(task.EndValues()));
        return ControlsAtLimits(task).Select(controls => StepAtLimit / Rate(controls)).Append(usual).Min();
    }

    /// <summary>The start, with one control at one of its limits.</summary>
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
