namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// The best move of a demon that knows the state s and has unlimited travel: x₀ = Gains · s. It draws Heat in each interval, and a move
/// that misses it by d costs MissCost d²/2. A velocity v costs that demon VelocityCost v²/2 over all the intervals to come.
/// </summary>
internal sealed record BestMove(Matrix Gains, double Heat, double MissCost, double VelocityCost)
{
    /// <summary>In one mode the move chooses y, so v alone is the state, and the Riccati equation for its cost p is a quadratic.</summary>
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
        double gain = (l.M12 + p * a.M21 * a.M22) / r;
        return new BestMove(Matrix.Column(1, gain), Heat: (step.S.Trace - p * step.S.M22) / 2, MissCost: r, VelocityCost: p);
    }
}
