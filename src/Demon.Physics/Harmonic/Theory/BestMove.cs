namespace Demon.Physics.Harmonic.Theory;

/// <summary>The best move of a demon that knows x and v and has unlimited travel: x₀ = x + Gain × v.</summary>
/// <param name="VelocityCost">p: a velocity v costs the best demon p v²/2 of heat, over all the intervals to come.</param>
/// <param name="MissCost">r: a move that misses the best one by d costs r d²/2 of heat.</param>
/// <param name="Gain">κ.</param>
internal readonly record struct BestMove(double VelocityCost, double MissCost, double Gain)
{
    /// <summary>The move chooses y, so v alone is the state, and the Riccati equation for its cost is a quadratic in p.</summary>
    public static BestMove For(Propagator step)
    {
        Matrix2 a = step.A;
        Matrix2 l = step.Loss;
        double square = a.M21 * a.M21;
        double linear = l.M11 * (1 - a.M22 * a.M22) - l.M22 * square + 2 * l.M12 * a.M21 * a.M22;
        double root = Math.Sqrt(linear * linear + 4 * square * Math.Max(0, l.Determinant));

        // Two forms of the same root, each used where nothing cancels.
        double p = linear > 0 ? 2 * l.Determinant / (root + linear) : (root - linear) / (2 * square);
        double r = l.M11 + p * square;
        return new BestMove(p, r, (l.M12 + p * a.M21 * a.M22) / r);
    }
}
