namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// The best move of a demon that knows the state s and has unlimited travel: x₀ = Gains · s. It draws Heat in each interval, and a move
/// that misses it by d costs MissCost d²/2. The state costs that demon sᵀ Future s/2 over all the intervals to come.
/// </summary>
internal sealed record BestMove(Matrix Gains, double Heat, double MissCost, Matrix Future)
{
    /// <summary>The cost of the main mode's velocity. For one mode alone, nothing else has a cost.</summary>
    public double VelocityCost => Future[1, 1];

    public static BestMove For(LinearPlant plant)
    {
        // The move that is best for this interval alone leaves a cost with no cross term.
        double ofMove = plant.Loss.Form(plant.Rest);
        Matrix greedy = plant.Loss * plant.Rest / ofMove;
        Matrix leftOver = plant.Loss - ofMove * (greedy * greedy.Transposed);

        // Shifting trap and oscillator together costs nothing. That direction never decays, so it is projected out.
        Matrix centred = Matrix.Identity(plant.Size) - plant.Rest * Matrix.Unit(plant.Size, 0);
        Matrix drive = centred * plant.Drive;
        Matrix loop = centred * (plant.Transition + plant.Drive * greedy.Transposed) * centred;
        Matrix future = Stationary.Riccati(loop.Transposed, 1 / ofMove * (drive * drive.Transposed), centred.Transposed.Around(leftOver));

        double missCost = ofMove + future.Form(drive);
        Matrix gains = greedy - 1 / missCost * (loop.Transposed * (future * drive));
        return new BestMove(gains, Heat: plant.Supply - future.MeanForm(plant.Kicks) / 2, missCost, future);
    }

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
        var future = new Matrix(2, 2, 0, 0, 0, p);
        return new BestMove(Matrix.Column(1, gain), Heat: (step.S.Trace - p * step.S.M22) / 2, MissCost: r, future);
    }
}
