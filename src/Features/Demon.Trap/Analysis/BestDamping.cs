using Demon.Physics;
using Demon.Physics.Harmonic.Theory;

namespace Demon.Trap.Analysis;

/// <summary>
/// The linear velocity protocol that extracts the most, by the exact theory. Its gain α₀ is negative when the velocity has reversed by the
/// next event.
/// </summary>
internal readonly record struct BestDamping(double Gain, double Power)
{
    /// <summary>The exact power of x₀ = −α₀v, or −∞ if that is unstable.</summary>
    public static double PowerAt(Apparatus apparatus, double gain) =>
        LinearTheory.Solve(apparatus, new VelocityFeedback(gain).Protocol)?.Power ?? double.NegativeInfinity;

    public static BestDamping For(Apparatus apparatus)
    {
        BestDamping Among(int sign)
        {
            double gain = sign * Scan.Minimum(size => -PowerAt(apparatus, sign * size), 1e-5, Math.Max(10, 4 / apparatus.Step));
            return new(gain, PowerAt(apparatus, gain));
        }

        return new[] { Among(1), Among(-1) }.MaxBy(best => best.Power);
    }
}
