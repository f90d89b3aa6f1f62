using System.Runtime.CompilerServices;

namespace Demon.Physics.Harmonic.Theory.Travel;

/// <summary>
/// Solves Bellman's equation for the best demon within a travel T, as a correction to the regulator whose trap has the root mean square T.
/// Compared with that regulator, a move to u loses c(s, u) = MissCost (u − Gains · s)² + Price (T² − u²), in units of twice the heat. The
/// least mean loss g and the value h then obey g + h(s) = min over |u| ≤ T of c(s, u) + E h(A s + B u + kick).
/// </summary>
internal sealed class ValueIteration
{
    // Following the moves is much cheaper than improving them.
    private const int SweepsPerImprovement = 8;

    private readonly Matrix2 a;
    private readonly Column2 b;
    private readonly Column2 gains;
    private readonly Regulator regulator;
    private readonly double travel;
    private readonly Grid grid;
    private readonly Blur[] kick;

    // Half a cell's worth of trap, over which the slope and curvature of the cost are taken.
    private readonly double probe;

    // For each point: h, its average over the kick, the best move so far, that move's loss, and where it leads.
    private readonly double[] values;
    private readonly double[] expected;
    private readonly double[] moves;
    private readonly double[] losses;
    private readonly (CubicWeights X, CubicWeights V)[] destinations;

    // Roughly how often each point is visited. They add up to 1.
    private readonly double[] visits;

    /// <summary>The grid has two axes, so the plant must be one mode. A solution on a coarser grid serves as the start.</summary>
    public ValueIteration(LinearPlant plant, Regulator regulator, double travel, Grid grid, ValueIteration? coarser)
    {
        a = Matrix2.Of(plant.Transition);
        b = Column2.Of(plant.Drive);
        gains = Column2.Of(regulator.Gains);
        this.regulator = regulator;
        this.travel = travel;
        this.grid = grid;
        probe = Math.Min(travel, 0.5 / Math.Max(Math.Abs(b.X) / grid.Spacing.X, Math.Abs(b.V) / grid.Spacing.V));

        // The kick is one to v, which carries x along, and an independent one to x.
        var kicks = Matrix2.Of(plant.Kicks);
        double deviation = Math.Sqrt(kicks.M22);
        double carried = kicks.M12 / deviation;
        double independent = Math.Sqrt(Math.Max(0, kicks.M11 - carried * carried));
        kick = [grid.BlurAlong(new Column2(carried, deviation)), grid.BlurAlong(new Column2(independent, 0))];

        values = new double[grid.Count];
        expected = new double[grid.Count];
        moves = new double[grid.Count];
        losses = new double[grid.Count];
        destinations = new (CubicWeights, CubicWeights)[grid.Count];
        visits = new double[grid.Count];
        Matrix2 precision = Matrix2.Of(regulator.Covariance(plant.Kicks)).Inverse;
        for (int i = 0; i < grid.Count; i++)
        {
            Column2 state = grid.State(i);
            values[i] = coarser?.grid.Interpolate(coarser.values, coarser.grid.Locate(state)) ?? 0;
            moves[i] = Math.Clamp(gains.Dot(state), -travel, travel);
            visits[i] = Bell(state.Form(precision));
        }

        double total = visits.Sum();
        for (int i = 0; i < grid.Count; i++) visits[i] /= total;
    }

    /// <summary>g/2: the heat of one interval that the best demon lacks of the regulator's.</summary>
    public double LostHeat { get; private set; }

    /// <summary>Iterates until the visited points agree on <see cref="LostHeat"/> within a tolerance, or the updates run out.</summary>
    public bool Converge(double tolerance, ref long updatesLeft)
    {
        for (int round = 0; updatesLeft > 0; round++)
        {
            double spread = Sweep(improve: true);
            if (!double.IsFinite(spread)) return false;
            if (spread <= tolerance && round > 1) return true;
            for (int sweep = 1; sweep < SweepsPerImprovement; sweep++) Sweep(improve: false);
            updatesLeft -= SweepsPerImprovement * grid.Count;
        }

        return false;
    }

    /// <summary>Near enough exp(−x/2), without the platform's own function.</summary>
    private static double Bell(double x)
    {
        double value = 1 / (1 + x / 32);
        for (int i = 0; i < 4; i++) value *= value;
        return value;
    }

    /// <summary>Applies Bellman's equation once. Each point's value then rises by an estimate of g.</summary>
    /// <returns>The standard deviation of those estimates, as heat.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sweep(bool improve)
    {
        kick[0].Apply(values, expected);
        kick[1].Apply(expected, expected);
        double lastRise = 2 * LostHeat;
        double mean = 0;
        double square = 0;
        for (int i = 0; i < values.Length; i++)
        {
            if (improve) Improve(i);

            // Taking off the last estimate of g keeps the values from growing.
            double value = losses[i] + grid.Interpolate(expected, destinations[i]) - lastRise;
            double rise = value - values[i];
            values[i] = value;
            mean += visits[i] * rise;
            square += visits[i] * rise * rise;
        }

        LostHeat += mean / 2;
        return Math.Sqrt(Math.Max(0, square - mean * mean)) / 2;
    }

    /// <summary>One step of Newton's method on a point's move. The cost is convex in the move, so there is no other minimum.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Improve(int point)
    {
        Column2 state = grid.State(point);
        Column2 coasting = a * state;
        double wanted = gains.Dot(state);
        double move = moves[point];

        double here = Cost(coasting, wanted, move);
        double below = Cost(coasting, wanted, move - probe);
        double above = Cost(coasting, wanted, move + probe);
        double slope = (above - below) / (2 * probe);
        double leastCurvature = 0.1 * (regulator.MissCost - regulator.Price);
        double curvature = Math.Max((above + below - 2 * here) / (probe * probe), leastCurvature);
        double proposal = Math.Clamp(move - slope / curvature, -travel, travel);
        for (int attempt = 0; attempt < 3 && proposal != move; attempt++)
        {
            if (Cost(coasting, wanted, proposal) < here) move = proposal;
            else proposal = move + (proposal - move) / 3;
        }

        moves[point] = move;
        losses[point] = Loss(wanted, move);
        destinations[point] = grid.Locate(coasting + move * b);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Cost(Column2 coasting, double wanted, double move) =>
        Loss(wanted, move) + grid.Interpolate(expected, grid.Locate(coasting + move * b));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Loss(double wanted, double move) =>
        regulator.MissCost * (move - wanted) * (move - wanted) + regulator.Price * (travel * travel - move * move);
}
