namespace Demon.Physics.Harmonic.Statistics;

/// <summary>
/// What a search maximises: the power, less a price on wandering. The power is the same wherever trap and oscillator are, so without a
/// price a protocol of the position lets them diffuse away together, for a very small gain.
/// </summary>
internal static class PowerScore
{
    // The price where ⟨x²⟩ = excursion².
    private const double PriceAtExcursion = 0.01;

    /// <summary>
    /// The price is a share of what is at stake: of the power where that is small, and of what it lacks of 1 where it is near 1. So it
    /// means the same for a bead and for a resonator, and a protocol that extracts any power scores above a still trap. The price is 1%
    /// where the rms of x equals the excursion.
    /// </summary>
    public static double Of(double power, double meanSquareX, double excursion)
    {
        double price = PriceAtExcursion * meanSquareX / (excursion * excursion);
        if (power < 0) return power * (1 + price);
        return power / (1 + price * Math.Abs(1 - power));
    }
}
