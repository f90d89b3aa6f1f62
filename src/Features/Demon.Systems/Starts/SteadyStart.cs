using System.Runtime.CompilerServices;
using Demon.Physics.Formulas;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>
/// Draws independent states from the steady state at fixed controls, in which a coordinate with a start of its own is held there. Threads
/// may share it.
/// </summary>
internal abstract unsafe class SteadyStart
{
    protected const int Lanes = Ensemble.Lanes;

    // The step of a search suits this share of the typical states.
    protected const double ShareSuited = 0.75;

    private readonly (int Row, double Speed)[] thermalVelocities;

    /// <summary>The coordinates that are listed get a thermal velocity, whatever the rest of the state is.</summary>
    protected SteadyStart(Equations equations, double[] controls, IEnumerable<Equation> thermal) => thermalVelocities =
    [
        .. from equation in thermal
           where equation.Mass > 0
           select (equation.Velocity!.Index, Math.Sqrt(new Interpreter(equation.Temperature).At([], controls) / equation.Mass)),
    ];

    /// <summary>Each of these states has a value for each row of the layout. They give the scales of the system.</summary>
    public abstract IReadOnlyList<double[]> Typical { get; }

    /// <summary>The slowest motion forgets in this time. It is 0 where that is not known.</summary>
    public virtual double RelaxationTime => 0;

    /// <summary>
    /// It is known for one coordinate and for linear forces, and has a meaning where <see cref="Equations.HasFreeEnergy"/>.
    /// </summary>
    public virtual double? FreeEnergy => null;

    /// <summary>A draw takes about so many steps of the integrator.</summary>
    public virtual long Cost => 0;

    /// <summary>Gives null if the system has no steady state with the controls at their start, or takes too long to reach it.</summary>
    public static SteadyStart? Of(Equations equations)
    {
        SteadyStart? exact = Exact(equations, equations.Task.StartValues());
        return exact ?? (QuadratureStart.Suits(equations, equations.Task.StartValues()) ? null : ChainStart.Find(equations));
    }

    /// <summary>Gives null unless there is a steady state that can be computed without simulating.</summary>
    public static SteadyStart? Exact(Equations equations, double[] controls) =>
        QuadratureStart.Suits(equations, controls) ? QuadratureStart.Find(equations, controls) : GaussianStart.Find(equations, controls);

    /// <summary>Gives the function that says, for any controls, against the inverse of which rate a step must be short.</summary>
    public virtual Func<double[], double> QuickestRate(Equations equations)
    {
        var scales = new TimeScales(equations);
        return controls => scales.QuickestRate(Typical, controls, ShareSuited);
    }

    /// <summary>Fills the rows of the layout. A start that settles takes steps that are finer by the refinement.</summary>
    [MethodImpl(Compile.Loop)]
    public void Draw(Sampler noise, float* rows, int refinement, CancellationToken cancellation)
    {
        DrawState(noise, rows, refinement, cancellation);
        foreach ((int row, double speed) in thermalVelocities) Rows.Scale(noise.Take(1), speed, rows + row * Lanes);
    }

    public static bool IsHeld(Equation equation) => equation.Coordinate.Start is not null;

    /// <summary>Gives the value at which a coordinate is held, or null if it is drawn.</summary>
    public static double? HeldAt(Equation equation) => equation.Coordinate is { Start: { } start, Period: { } period }
        ? start - period * Math.Floor(start / period)
        : equation.Coordinate.Start;

    protected abstract void DrawState(Sampler noise, float* rows, int refinement, CancellationToken cancellation);
}
