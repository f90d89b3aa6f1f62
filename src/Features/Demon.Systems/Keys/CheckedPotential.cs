using Demon.Goals;
using Demon.Physics.Formulas;
using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>Holds a task's potential, once its formulas have been read and it is known to hold a particle at the start.</summary>
/// <remarks>The equilibrium at the end values is null if there is none.</remarks>
internal sealed record CheckedPotential(Potential Function, Equilibrium Start, Equilibrium? End)
{
    public double? FreeEnergyChange => End?.FreeEnergy - Start.FreeEnergy;

    /// <exception cref="BadInputException">A formula has a mistake, or there is no equilibrium at the start.</exception>
    public static CheckedPotential Of(PotentialTask task, RawSettings settings)
    {
        Setting energy = settings[TaskKeys.Energy]!;
        Potential potential = FormulaSetting.Parse(energy, () => new Potential(task));
        if (settings[TaskKeys.Success] is { } success && task.Success is not null)
            FormulaSetting.Parse(success, () => Potential.MarginOf(task, new TermGraph()));

        Equilibrium start = Equilibrium.Of(potential, task.StartValues()) ?? throw energy.Refusal(
            "has no equilibrium with the controls at their start, so a trajectory cannot begin. The energy must have a lowest value, " +
            "and rise 30 kT above it on both sides within |x| < 1e6. Check its signs and the start values, or add a weak wall " +
            "such as + 1e-4*x^4.");
        return new CheckedPotential(potential, start, Equilibrium.Of(potential, task.EndValues()));
    }

    /// <summary>Says where the energy jumps, and how to cure that. It gives null for a sound potential.</summary>
    public static string? Flaw(PotentialTask task)
    {
        if (JumpFinder.Find(task) is not { } jump) return null;
        string[] values = [.. task.Controls.Zip(jump.Controls, (control, value) => $"{control.Name} = {NumberText.Rounded(value, 4)}")];
        bool isAlwaysMet = jump.Controls.SequenceEqual(task.StartValues()) || jump.Controls.SequenceEqual(task.EndValues());

        // Adding zero turns −0 into 0.
        string place = NumberText.Rounded(Math.Round(jump.X, 6) + 0.0);
        return $"potential.energy jumps by {NumberText.Rounded(jump.Height, 3)} kT at x = {place}" +
            (values.Length == 0 ? ". " : $" when {string.Join(", ", values)}. ") +
            "A simulated particle feels only the slope and passes a jump freely, so no result is that of this potential. " +
            "Smooth the jump, as tanh(10*x) smooths sign(x)" +
            (isAlwaysMet ? "." : ", or keep the controls from such values with their min and max.");
    }
}
