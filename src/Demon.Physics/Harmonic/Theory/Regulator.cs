namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// The best move x₀ = Gains · s when each event also costs Price × x₀². Without that price the best demon does not care where it is,
/// and lets trap and oscillator wander off together. Costs are in units of twice the heat, as in <see cref="LinearPlant.Loss"/>.
/// </summary>
internal sealed class Regulator
{
    // The range of prices that is searched, as powers of two times the cost of a miss, and the halvings of that range.
    private const int LeastExponent = -70;
    private const int MostExponent = 50;
    private const int Bisections = 24;

    private readonly BestMove best;
    private readonly Matrix loop;

    // MissCost without the price of the move itself.
    private readonly double freeMissCost;

    public Regulator(LinearPlant plant, double price)
    {
        best = plant.BestMove;
        Price = price;
        Matrix b = plant.Drive;

        // An event costs r (x₀ − free · s)² + price x₀². Around that sum's own minimum, at x₀ = greedy · s, it has no cross term.
        double moveCost = best.MissCost + price;
        Matrix greedy = best.MissCost / moveCost * best.Gains;
        Matrix greedyLoop = plant.Transition + b * greedy.Transposed;
        Matrix future = Stationary.Riccati(
            greedyLoop.Transposed, 1 / moveCost * (b * b.Transposed), price * (greedy * best.Gains.Transposed));

        freeMissCost = best.MissCost + future.Form(b);
        MissCost = freeMissCost + price;
        Gains = greedy - 1 / MissCost * (greedyLoop.Transposed * (future * b));
        loop = plant.Transition + b * Gains.Transposed;
    }

    public double Price { get; }

    public Matrix Gains { get; }

    /// <summary>A move that misses this one by d costs MissCost × d², the price and all later events included.</summary>
    public double MissCost { get; }

    /// <summary>
    /// The best gains for one move that pays no price but is cut off at a limit of travel, if this regulator makes the later moves.
    /// </summary>
    public Matrix GainsWithinTravel => MissCost / freeMissCost * Gains;

    /// <summary>The regulator at the price where a condition, which holds at high prices, ceases to hold.</summary>
    public static Regulator AtBorderOf(LinearPlant plant, Func<Regulator, bool> holds)
    {
        double unit = plant.BestMove.MissCost;
        double low = Math.ScaleB(unit, LeastExponent);
        double high = Math.ScaleB(unit, MostExponent);
        for (int i = 0; i < Bisections; i++)
        {
            double middle = Math.Sqrt(low) * Math.Sqrt(high);
            if (holds(new Regulator(plant, middle))) high = middle;
            else low = middle;
        }

        return new Regulator(plant, high);
    }

    /// <summary>The best regulator whose trap has at most this root mean square, for kicks of this covariance.</summary>
    public static Regulator WithTrapRms(LinearPlant plant, Matrix kicks, double rms) =>
        AtBorderOf(plant, regulator => regulator.TrapVariance(kicks) <= rms * rms);

    /// <summary>The steady covariance of the state that it acts on, if that gets kicks of this covariance.</summary>
    public Matrix Covariance(Matrix kicks) => Stationary.Lyapunov(loop, kicks);

    public double TrapVariance(Matrix kicks) => Covariance(kicks).Form(Gains);

    /// <summary>The heat that it gives up at each event, compared with the best move.</summary>
    public double LostHeat(Matrix kicks) => best.MissCost * Covariance(kicks).Form(Gains - best.Gains) / 2;
}
