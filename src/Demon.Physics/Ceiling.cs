using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Physics;

/// <summary>The most power that any protocol can extract: the optimum of linear-quadratic-Gaussian control.</summary>
public static class Ceiling
{
    /// <summary>
    /// The ceiling in kT/t_r for the sensors that a protocol reads, with their noise and delay, and with all their past readings. It
    /// uses the exact dynamics and unlimited travel.
    /// </summary>
    /// <exception cref="ArgumentException">The apparatus has a value out of range.</exception>
    public static double Of(Apparatus apparatus, Protocol protocol) => Of(apparatus, protocol.Shape);

    internal static double Of(Apparatus apparatus, ProtocolShape shape)
    {
        apparatus.Validate();
        var step = Propagator.Exact(apparatus.Quality, apparatus.Step);
        (double p, double r, double gain) = BestMove.For(step);

        // The best move is x₀ = x + gain × v, and the error in knowing that sum costs r times its variance.
        Matrix2 error = KalmanFilter.Of(apparatus, shape).ErrorAtMove;
        return Math.Max(0, (step.S.Trace - p * step.S.M22 - r * error.Form(1, gain, gain * gain)) / (2 * apparatus.Interval));
    }
}
