using System.Runtime.CompilerServices;

namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// The motion over some time in a trap at rest: z′ = A z + η, with z = (x − x₀, v) and η Gaussian of covariance S. It is built from + − × ÷
/// alone, by series over a short time and then by composition, so it is the same on every machine, holds at any Q, and never takes a small
/// number as the difference of two large ones. Over that time the expected heat from the bath is (tr S − zᵀ Loss z)/2, where Loss = I −
/// AᵀA, and the expected integral of v² is zᵀ Kinetic z + KineticNoise.
/// </summary>
internal sealed record Propagator(Matrix2 A, Matrix2 S, Matrix2 Loss, Matrix2 Kinetic, double KineticNoise)
{
    private const int Terms = 18;

    public static Propagator Still { get; } = new(Matrix2.Identity, default, default, default, 0);

    public static Propagator Of(Apparatus apparatus)
    {
        (Propagator before, Propagator after) = AroundReading(apparatus);
        return before.Then(after);
    }

    /// <summary>An interval in two parts, divided where the sensors are read: at its end, unless the delay has a fraction.</summary>
    public static (Propagator Before, Propagator After) AroundReading(Apparatus apparatus)
    {
        double fraction = apparatus.Delay - apparatus.WholeDelay;
        return (Part(1 - fraction), fraction == 0 ? Still : Part(fraction));

        Propagator Part(double share) => apparatus.EulerSubsteps == 0
            ? Exact(apparatus.Quality, share * apparatus.Step)
            : Euler(apparatus.Quality, share * apparatus.Step, Math.Max(1, (int)Math.Round(share * apparatus.EulerSubsteps)));
    }

    /// <summary>The Langevin equation's own solution, over a duration in 1/ω₀.</summary>
    public static Propagator Exact(double quality, double duration)
    {
        int doublings = 0;
        for (; duration * (1 + 1 / quality) > 0.25; duration /= 2) doublings++;

        // Taylor series of A′ = M A and S′ = M S + S Mᵀ + D, and of the integral of S₂₂.
        Matrix2 m = new(0, 1, -1, -1 / quality);
        Matrix2 a = Matrix2.Identity;
        Matrix2 aTerm = Matrix2.Identity;
        Matrix2 s = default;
        Matrix2 sTerm = new(0, 0, 0, 2 * duration / quality);
        double kineticNoise = 0;
        for (int k = 1; k <= Terms; k++)
        {
            aTerm = duration / k * (m * aTerm);
            a += aTerm;
            s += sTerm;
            kineticNoise += duration / (k + 1) * sTerm.M22;
            sTerm = duration / (k + 1) * (m * sTerm + sTerm * m.Transposed);
        }

        // Time reversal makes I − AᵀA equal to S with v's sign turned; and friction takes energy at the rate v²/Q.
        Matrix2 loss = new(s.M11, -s.M12, -s.M21, s.M22);
        var whole = new Propagator(a, s, loss, quality / 2 * loss, kineticNoise);
        for (; doublings > 0; doublings--) whole = whole.Then(whole);
        return whole;
    }

    /// <summary>
    /// Equal steps of the scheme of Barros et al.: x ← x + v h and v ← λ v − (1 − λ) Q y + √(1 − λ²) ξ, with λ = exp(−h/Q).
    /// </summary>
    public static Propagator Euler(double quality, double duration, int steps)
    {
        double h = duration / steps;
        double lost = OneMinusExp(h / quality);
        double decay = 1 - lost;
        double pull = lost * quality;
        double variance = lost * (2 - lost);
        double cross = pull * decay - h;

        // One step, and then its repeated squares.
        var power = new Propagator(
            A: new Matrix2(1, h, -pull, decay),
            S: new Matrix2(0, 0, 0, variance),
            Loss: new Matrix2(-pull * pull, cross, cross, variance - h * h),
            Kinetic: new Matrix2(0, 0, 0, h),
            KineticNoise: 0);
        Propagator whole = Still;
        for (; steps > 0; steps >>= 1, power = power.Then(power))
        {
            if ((steps & 1) == 1) whole = whole.Then(power);
        }

        return whole;
    }

    public Propagator Then(Propagator next) => new(
        next.A * A,
        next.A.Around(S) + next.S,
        Loss + A.Transposed.Around(next.Loss),
        Kinetic + A.Transposed.Around(next.Kinetic),
        KineticNoise + next.KineticNoise + (next.Kinetic * S).Trace);

    /// <summary>The expected heat from the bath, from the means of y², y v and v² at the start.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Heat(double yy, double yv, double vv) => (S.Trace - Loss.Form(yy, yv, vv)) / 2;

    /// <summary>The expected time integral of v², from the same means.</summary>
    public double KineticIntegral(double yy, double yv, double vv) => Kinetic.Form(yy, yv, vv) + KineticNoise;

    private static double OneMinusExp(double x)
    {
        if (x > 0.25)
        {
            double half = OneMinusExp(x / 2);
            return half * (2 - half);
        }

        double sum = 0;
        for (int k = Terms; k >= 1; k--) sum = x / k * (1 - sum);
        return sum;
    }
}
