using Demon.Physics.Formulas;

namespace Demon.Systems.Model;

/// <summary>Gives the energy of a system of one coordinate, as a function of that and the controls. Threads may share it.</summary>
internal sealed class Potential(Equations equations)
{
    private readonly Interpreter energy = new(equations.Energy);
    private readonly Interpreter slope = new(equations.All.Single().Gradient);

    /// <summary>It has the names, the constants and the formula. Potentials with the same definition are the same function.</summary>
    public string Definition { get; } = $"{equations.All[0].Coordinate.Name}, " +
        $"{string.Join(',', equations.Task.Controls.Select(control => control.IsFixed ? control.ToString() : control.Name))}: " +
        equations.Task.Energy;

    public double Energy(double x, ReadOnlySpan<double> controls) => energy.At([x], controls);

    /// <summary>∂U/∂x.</summary>
    public double Slope(double x, ReadOnlySpan<double> controls) => slope.At([x], controls);
}
