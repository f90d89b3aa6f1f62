namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// The best move x₀ = Gains · (x, v) when each event also costs Price × x₀². Without that price the best demon does not care where it is,
/// and lets trap and oscillator wander off together. Costs are in units of twice the heat, as in <see cref="Propagator.Loss"/>.
/// </summary>
internal sealed class Regulator
{
    // The range of prices that is searched, as powers of two times the cost of a miss, and the halvings of that range.
    private const int LeastExponent = -70;
    private const int MostExponent = 50;
    private const int Bisections = 24;

    private readonly BestMove best;
    private readonly Matrix2 loop;

    // MissCost without the price of the move itself.
    private readonly double freeMissCost;

    public Regulator(Propagator step, double price)
    {
        best = BestMove.For(step);
        Price = price;
        var b = Column2.ResponseToTrap(step);

        // An event costs r (x₀ − free · s)² + price x₀². Around that sum's own minimum, at x₀ = greedy · s, it has no cross term.
        double moveCost = best.MissCost + price;
        Column2 greedy = best.MissCost / moveCost * FreeGains;
        Matrix2 greedyLoop = step.A + b.Outer(greedy);
        Matrix2 future = Stationary.Riccati(greedyLoop.Transposed, 1 / moveCost * b.Outer(b), price * greedy.Outer(FreeGains));

        freeMissCost = best.MissCost + b.Form(future);
        MissCost = freeMissCost + price;
        Gains = greedy - 1 / MissCost * (greedyLoop.Transposed * (future * b));
        loop = step.A + b.Outer(Gains);
    }

    public double Price { get; }

    public Column2 Gains { get; }

    /// <summary>A move that misses this one by d costs MissCost × d², the price and all later events included.</summary>
    public double MissCost { get; }

    /// <summary>
    /// The best gains for one move that pays no price but is cut off at a limit of travel, if this regulator makes the later moves.
    /// </summary>
    public Column2 GainsWithinTravel => MissCost / freeMissCost * Gains;

    private Column2 FreeGains => new(1, best.Gain);

    /// <summary>The regulator at the price where a condition, which holds at high prices, ceases to hold.</summary>
    public static Regulator AtBorderOf(Propagator step, Func<Regulator, bool> holds)
    {
        double unit = BestMove.For(step).MissCost;
        double low = Math.ScaleB(unit, LeastExponent);
        double high = Math.ScaleB(unit, MostExponent);
        for (int i = 0; i < Bisections; i++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            if (holds(new Regulator(step, middle))) high = middle;
            else low = middle;
        }

        return new Regulator(step, high);
    }

    /// <summary>The best regulator whose trap has at most this root mean square, for kicks of this covariance.</summary>
    public static Regulator WithTrapRms(Propagator step, Matrix2 kicks, double rms) =>
        AtBorderOf(step, regulator => regulator.TrapVariance(kicks) <= rms * rms);

    /// <summary>The steady covariance of the state that it acts on, if that gets kicks of this covariance.</summary>
    public Matrix2 Covariance(Matrix2 kicks) => Stationary.Lyapunov(loop, kicks);

    public double TrapVariance(Matrix2 kicks) => Gains.Form(Covariance(kicks));

    /// <summary>The heat that it gives up at each event, compared with the best move.</summary>
    public double LostHeat(Matrix2 kicks) => best.MissCost * (Gains - FreeGains).Form(Covariance(kicks)) / 2;
}
