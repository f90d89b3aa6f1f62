using Demon.Physics.Formulas;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Starts;

namespace Demon.Systems.Keys;

/// <summary>Holds what is known of a task's system, once its formulas have been read and it has a steady state at the start.</summary>
/// <remarks>The steady state at the end values is null unless it can be computed.</remarks>
internal sealed record CheckedSystem(SteadyStart Start, SteadyStart? End)
{
    // A protocol may take a control to a limit at which the system is slower, but need not stay there. So that counts up to this factor.
    private const double MostSlowing = 10;

    /// <summary>It is null where the system has none, or where it is not known.</summary>
    public double? FreeEnergyChange { get; init; }

    /// <summary>The system forgets its past in about this time.</summary>
    public double RelaxationTime { get; init; }

    /// <summary>Says whether the goal counts failures.</summary>
    public bool SeeksSuccess { get; init; }

    /// <summary>Says whether a requirement does.</summary>
    public bool RequiresSuccess { get; init; }

    /// <exception cref="BadInputException">A temperature or a rate can be negative, or there is no steady state at the start.</exception>
    public static CheckedSystem Of(TaskFormulas formulas, RawSettings settings)
    {
        Equations equations = formulas.Quantities.Equations;
        PotentialTask task = equations.Task;
        foreach (Equation equation in equations.Moving) RequirePositive(equation, CoordinateKeys.Temperature, equation.Temperature, [[]]);
        var start = SteadyStart.Of(equations);
        IReadOnlyList<double[]> states = start?.Typical ?? Pilot.SpreadStates(equations);
        foreach (Equation equation in equations.All.Except(equations.Moving))
            RequirePositive(equation, CoordinateKeys.Flips, equation.Flips!, states);
        if (start is null) throw NoSteadyStart(equations, settings);

        bool returns = task.EndValues().SequenceEqual(task.StartValues());
        SteadyStart? end = returns ? start : SteadyStart.Exact(equations, task.EndValues());
        return new CheckedSystem(start, end)
        {
            FreeEnergyChange = !equations.HasFreeEnergy ? null : returns ? 0 : end?.FreeEnergy - start.FreeEnergy,
            RelaxationTime = RelaxationTimeOf(equations, start),
            SeeksSuccess = formulas.CountsFailures(formulas.Goal),
            RequiresSuccess = formulas.Requirements.Any(requirement => formulas.CountsFailures(requirement.Excess)),
        };

        void RequirePositive(Equation equation, string field, Term formula, IReadOnlyList<double[]> at)
        {
            var value = new Interpreter(formula);
            bool Fails(double[] controls) => at.Any(state => !(value.At(state, controls) >= 0));
            if (ControlTrials.Everywhere(task).FirstOrDefault(Fails) is not { } bad) return;
            string cure =
                bad.SequenceEqual(task.StartValues()) ? "Check its formula." : "Keep the controls from such values with their min and max.";
            throw CoordinateKeys.Given(settings, equation.Coordinate.Name, field)!.Refusal(
                $"must be 0 or more, but {(formula.Moves ? "can be" : "is")} negative or has no value{ControlTrials.When(task, bad)}. " +
                cure);
        }
    }

    /// <summary>Says where the energy jumps, and how to cure that. It gives null for a sound potential.</summary>
    public static string? Flaw(PotentialTask task)
    {
        if (JumpFinder.Find(task) is not { } jump) return null;
        bool isAlwaysMet = jump.Controls.SequenceEqual(task.StartValues()) || jump.Controls.SequenceEqual(task.EndValues());

        // Adding zero turns −0 into 0.
        string place = NumberText.Rounded(Math.Round(jump.X, 6) + 0.0);
        return $"potential.energy jumps by {NumberText.Rounded(jump.Height, 3)} kT at {jump.Coordinate} = {place}" +
            $"{ControlTrials.When(task, jump.Controls)}. " +
            "A simulated particle feels only the slope and passes a jump freely, so no result is that of this potential. " +
            "Smooth the jump, as tanh(10*x) smooths sign(x)" +
            (isAlwaysMet ? "." : ", or keep the controls from such values with their min and max.");
    }

    private static BadInputException NoSteadyStart(Equations equations, RawSettings settings)
    {
        Setting? energy = settings[TaskKeys.Energy];
        if (energy is not null && QuadratureStart.Suits(equations, equations.Task.StartValues()))
        {
            return energy.Refusal(
                "has no equilibrium with the controls at their start, so a trajectory cannot begin. The energy must have a lowest value, " +
                "and rise 30 kT above it on both sides within |x| < 1e6. Check its signs and the start values, or add a weak wall " +
                "such as + 1e-4*x^4. A coordinate that repeats or is free needs a period or a start under [coordinates].");
        }

        string origin = (energy ?? settings.Settings.First(setting => CoordinateKeys.Any.Covers(setting.Key))).Origin;
        return new BadInputException(
            $"{origin}: the system has no steady state with the controls at their start, so a trajectory cannot begin. It runs away, " +
            "spreads for ever, or takes over 100,000 steps to forget where it was, as between wells that lie far apart. Check the signs " +
            "of the energy and the forces. Give a coordinate that repeats its period, and one that is free or very slow a start.");
    }

    private static double RelaxationTimeOf(Equations equations, SteadyStart start)
    {
        // A free particle in the unit trap forgets its energy in Q, or if it creeps its position in 1/Q.
        PotentialTask task = equations.Task;
        double inUnitTrap = Math.Max(task.RelaxationTime, 1 / task.RelaxationTime);
        if (task.IsPlain && task.Kind != Kinds.TaskKind.Cycle) return inUnitTrap;

        var scales = new TimeScales(equations);
        double atStart = Math.Max(start.RelaxationTime, scales.SlowestTime(start.Typical, task.StartValues()));
        double atLimits =
            ControlTrials.AtLimits(task).Select(controls => scales.SlowestTime(start.Typical, controls)).DefaultIfEmpty().Max();
        return atStart > 0 ? Math.Clamp(atLimits, atStart, MostSlowing * atStart) : inUnitTrap;
    }
}
