using Demon.Systems.Starts;

namespace Demon.Systems.Model;

/// <summary>Counts the steps of the integrator from one change of the controls to the next, and those of the rest.</summary>
/// <remarks>A start that settles does so with steps that are finer by the refinement.</remarks>
internal sealed record TimeGrid(int Substeps, int RestSubsteps, int Refinement = 1)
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

    // A short deadline calls for hard kicks, whose error is far larger than the stiffness suggests.
    private const int LeastStepsInDuration = 100;

    /// <summary>Makes a grid fine enough for a search. Unless the user chose the substeps, they follow the stiffness.</summary>
    public static TimeGrid For(Equations equations, SteadyStart start, int? substeps)
    {
        PotentialTask task = equations.Task;
        var trial = new Lazy<StepTrial>(() => new StepTrial(task, start));
        double longest = LongestStep(equations, start);
        double driven = task.Kind.HasDuration ? Math.Min(longest, task.Duration / LeastStepsInDuration) : longest;
        int chosen = substeps ?? StepsIn(task.Step, trial.Value.Shortened(Math.Min(driven, task.Step)), MaxSubsteps);
        if (task.Rest == 0) return new TimeGrid(chosen, 0);

        double restStep = substeps is null ? trial.Value.Shortened(longest) : task.Step / chosen;
        return new TimeGrid(chosen, SubstepsPerCheck * StepsIn(task.Rest, SubstepsPerCheck * restStep, MaxRestSubsteps / SubstepsPerCheck));
    }

    public static double ShareOfQuickestTime(Equations equations) => equations.HasKinks ? KinkedStep : SmoothStep;

    public TimeGrid Refined(int times) => new(Substeps * times, RestSubsteps * times, Refinement * times);

    /// <summary>Counts the steps of the integrator in one trajectory of a timed task.</summary>
    public long Length(PotentialTask task) => (long)task.Steps * Substeps + RestSubsteps;

    // A ratio that is whole but for rounding takes no further step.
    private static int StepsIn(double time, double longest, int most) => (int)Math.Clamp(Math.Ceiling(time / longest - 1e-6), 1, most);

    private static double LongestStep(Equations equations, SteadyStart start)
    {
        PotentialTask task = equations.Task;
        Func<double[], double> rate = start.QuickestRate(equations);
        double usual = ShareOfQuickestTime(equations) / Math.Max(rate(task.StartValues()), rate(task.EndValues()));
        return ControlTrials.AtLimits(task).Select(controls => StepAtLimit / rate(controls)).Append(usual).Min();
    }
}
