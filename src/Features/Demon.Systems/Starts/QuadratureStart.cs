using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>Draws one coordinate from the table of its <see cref="Starts.Equilibrium"/>.</summary>
internal sealed unsafe class QuadratureStart : SteadyStart
{
    private const int TypicalStates = 64;

    private QuadratureStart(Equations equations, double[] controls, Equilibrium equilibrium)
        : base(equations, controls, equations.All)
    {
        Equilibrium = equilibrium;
        Potential = new Potential(equations);
        Temperature = TemperatureAt(equations, controls);
        Equation only = equations.All[0];

        // The velocities are the thermal speed, to the left and to the right in turn.
        double[] StateAt(int i) => [equilibrium.Quantile((i + 0.5) / TypicalStates), (i % 2 * 2 - 1) * Math.Sqrt(Temperature / only.Mass)];
        Typical = [.. Enumerable.Range(0, TypicalStates).Select(i => StateAt(i)[..equations.Layout.Rows])];
    }

    public Equilibrium Equilibrium { get; }

    public Potential Potential { get; }

    public double Temperature { get; }

    public override IReadOnlyList<double[]> Typical { get; }

    public override double? FreeEnergy => Equilibrium.FreeEnergy;

    public static bool Suits(Equations equations, double[] controls) =>
        equations.All is [{ Coordinate: { Period: null, Start: null } }] && equations.CommonTemperature is not null
        && TemperatureAt(equations, controls) > 0;

    public static QuadratureStart? Find(Equations equations, double[] controls) =>
        Equilibrium.Of(new Potential(equations), controls, TemperatureAt(equations, controls)) is { } equilibrium
            ? new QuadratureStart(equations, controls, equilibrium)
            : null;

    /// <summary>The stiffness is that of the equilibrium at those controls, where there is one.</summary>
    public override Func<double[], double> QuickestRate(Equations equations) => controls =>
    {
        double stiffness = Equilibrium.Of(Potential, controls, Temperature)?.Stiffness ?? 0;
        return TimeScales.AtLeastUsual(TimeScales.RateOf(equations.All[0], stiffness), equations.Task);
    };

    [MethodImpl(Compile.Loop)]
    protected override void DrawState(Sampler noise, float* rows, int refinement, CancellationToken cancellation) =>
        noise.Place(Equilibrium, rows);

    private static double TemperatureAt(Equations equations, double[] controls) =>
        new Interpreter(equations.All[0].Temperature).At([], controls);
}
