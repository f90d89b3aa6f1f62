using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Harmonic.Statistics;

/// <summary>
/// The power, from the heat that each interval is expected to draw: (tr S − zᵀ L z)/2 for z = (y, v) just after the move.
/// <para>
/// The corrected estimator subtracts the expected change of p v²/2 over the interval, with p from <see cref="BestMove"/>. That change has
/// mean 0 in any steady state, so the mean power is the same. What is left is the best demon's power less r (y + κ v)²/2 t_f, so that only
/// a protocol's mistakes scatter, and the thermal velocity does not. Beyond one mode the estimator is always corrected, by the whole
/// of <see cref="BestMove.Future"/>, and the kernel sums its cost.
/// </para>
/// </summary>
internal sealed class HeatEstimator
{
    // Of a difference between two terms that were each built in some hundreds of operations.
    private const double RelativeRounding = 1e-13;

    private readonly Matrix2? cost;
    private readonly double twiceInterval;

    private HeatEstimator(Apparatus apparatus, double velocityCost)
    {
        var step = Propagator.Of(apparatus);
        Matrix2 a = step.A;
        Matrix2 changeOfVV = new(a.M21 * a.M21, a.M21 * a.M22, a.M21 * a.M22, a.M22 * a.M22 - 1);
        cost = step.Loss + velocityCost * changeOfVV;
        twiceInterval = 2 * apparatus.Interval;
        Supply = (step.S.Trace - velocityCost * step.S.M22) / twiceInterval;
        RoundingError = RelativeRounding * velocityCost * step.S.M22 / twiceInterval;
    }

    private HeatEstimator(Apparatus apparatus)
    {
        LinearPlant plant = LinearPlant.AroundReading(apparatus).Whole;
        twiceInterval = 2 * apparatus.Interval;
        Supply = plant.BestMove.Heat / apparatus.Interval;
        RoundingError = RelativeRounding * plant.Supply / apparatus.Interval;
    }

    /// <summary>The power of an oscillator that rests at the bottom of the trap after every move.</summary>
    public double Supply { get; }

    /// <summary>The least error of a power. The corrected estimator does not scatter at all for the best demon.</summary>
    public double RoundingError { get; }

    /// <summary>Any p leaves the mean alone, so that of the exact dynamics serves the Euler scheme too.</summary>
    public static HeatEstimator Corrected(Apparatus apparatus) => apparatus.IsOneMode
        ? new(apparatus, BestMove.For(Propagator.Exact(apparatus.Quality, apparatus.Step)).VelocityCost)
        : new(apparatus);

    /// <summary>The matrix of <see cref="Kernel.Moment.Cost"/>.</summary>
    public static Matrix CostOf(LinearPlant plant) =>
        plant.Loss + plant.Transition.Transposed.Around(plant.BestMove.Future) - plant.BestMove.Future;

    /// <summary>
    /// The estimator of a reported power. Where an interval outlasts t_r, each event meets a new thermal velocity, whose scatter can be
    /// thousands of times the heat that an overdamped demon draws.
    /// </summary>
    public static HeatEstimator ForMeasurement(Apparatus apparatus) =>
        apparatus.Interval > 1 || !apparatus.IsOneMode ? Corrected(apparatus) : new(apparatus, velocityCost: 0);

    /// <summary>What the power lacks of <see cref="Supply"/>. It is linear in the moments.</summary>
    public double Shortfall(Moments means) => (cost?.Form(means.YY, means.YV, means.VV) ?? means.Cost) / twiceInterval;

    public double Power(Moments means) => Supply - Shortfall(means);
}
