using Demon.Physics.Formulas;
using Demon.Systems.Kernel;

namespace Demon.Systems.Integrators;

/// <summary>A value of oscillator.dynamics owns the variables of the motion, its times, and the terms of one step.</summary>
/// <remarks>A search keeps the error rows, to know the error of the steps.</remarks>
internal abstract record Integrator(string Name, StateLayout Layout, string TimeUnit, params StateRow[] ErrorRows)
{
    public static Integrator Underdamped { get; } = new Aboba();

    public static Integrator Overdamped { get; } = new Heun();

    public static Integrator[] All => [Underdamped, Overdamped];

    public virtual Key[] IdleKeys => [];

    public abstract double RelaxationTime(double quality);

    /// <summary>In this time a free particle in the unit trap forgets its energy, or if it creeps its position.</summary>
    public double ForgettingTime(double quality) => Math.Max(RelaxationTime(quality), 1 / RelaxationTime(quality));

    /// <summary>A step must be short against the inverse of this.</summary>
    public abstract double QuickestRate(double stiffness, double quality);

    /// <summary>Gives the new value of each row after one step down the slope ∂U/∂x.</summary>
    public abstract Dictionary<Term, Term> Move(StepTerms terms, Term slope, double quality);

    /// <summary>Gives the new value of its own rows when the controls change the energy.</summary>
    public virtual Dictionary<Term, Term> Jump(StepTerms terms, Term before, Term after) => [];
}
