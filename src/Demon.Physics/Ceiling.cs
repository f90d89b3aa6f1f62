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
        BestMove best = LinearPlant.Exact(apparatus).BestMove;

        // The error in knowing the best move costs MissCost/2 times its variance.
        double variance = KalmanFilter.Of(apparatus, shape).ErrorAtMove.MeanForm(best.Gains * best.Gains.Transposed);
        return Math.Max(0, (best.Heat - best.MissCost * variance / 2) / apparatus.Interval);
    }
}
