using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Theory.Travel;

/// <summary>
/// The most power, in kT/t_r, that a demon knowing x and v exactly and at once can extract within a limit of travel. It is good to about
/// 1e-3 of itself, or null if no grid that fits the allowed work resolves it. The upper bound is exact: it is the most for a trap whose
/// root mean square, rather than every position, is within the travel.
/// </summary>
internal sealed record TravelCeiling(double? Power, double UpperBound)
{
    // As shares of the power: what two grids in a row must agree to, or else two extrapolations, and a loss too small for a grid.
    private const double Agreement = 4e-4;
    private const double AgreementOfExtrapolations = 1e-3;
    private const double NegligibleLoss = 1e-6;

    // Updates of a grid point, in all. A count and not a time, so that every machine gives the same answer.
    private const long MostUpdates = 8_000_000;

    // Each grid is both finer and wider than the one before, so that their agreement tests both. The reach is in root mean squares.
    private static readonly (int Points, double Reach)[] Grids = [(25, 5), (41, 6), (65, 7), (97, 7.5), (161, 8)];

    // Extrapolations from coarser grids can agree by chance.
    private const int LeastPointsToExtrapolate = 97;

    /// <summary>Gives null for unlimited travel.</summary>
    public static TravelCeiling? Of(Apparatus apparatus)
    {
        double travel = apparatus.Travel;
        if (double.IsPositiveInfinity(travel)) return null;
        var plant = LinearPlant.Exact(apparatus);
        var regulator = Regulator.WithTrapRms(plant, plant.Kicks, travel);

        // Until the end, these are the heat of one interval.
        double unlimited = plant.BestMove.Heat;
        double bound = Math.Max(0, unlimited - regulator.LostHeat(plant.Kicks));

        // At extremes no price in the searched range confines the trap. The bound still holds then, but it is no start for a grid.
        bool isConfined = regulator.TrapVariance(plant.Kicks) <= travel * travel;
        if (!isConfined) return new TravelCeiling(null, bound / apparatus.Interval);

        // A grid holds the state of one mode only.
        bool losesNothing = bound > (1 - NegligibleLoss) * unlimited;
        double? heat = losesNothing ? bound : apparatus.IsOneMode ? OnGrids(plant, regulator, travel, bound) : null;
        return new TravelCeiling(heat / apparatus.Interval, bound / apparatus.Interval);
    }

    /// <summary>The same as <see cref="UpperBound"/> for a demon that has only a protocol's sensors, with their noise and delay.</summary>
    public static double UpperBoundFor(Apparatus apparatus, ProtocolShape shape)
    {
        var plant = LinearPlant.Exact(apparatus);
        Matrix kicks = KalmanFilter.Of(apparatus, shape).KicksOfEstimate;
        double lostHeat = Regulator.WithTrapRms(plant, kicks, apparatus.Travel).LostHeat(kicks);
        return Math.Max(0, Ceiling.Of(apparatus, shape) - lostHeat / apparatus.Interval);
    }

    private static double? OnGrids(LinearPlant plant, Regulator regulator, double travel, double bound)
    {
        if (!(bound > 0)) return null;

        long updatesLeft = MostUpdates;
        ValueIteration? coarser = null;
        double coarserHeat = double.NaN;
        double coarserCell = double.NaN;
        double coarserExtrapolation = double.NaN;
        foreach ((int points, double reach) in Grids)
        {
            var grid = new ValueIteration(plant, regulator, travel, new Grid(points, Extent(plant, regulator, travel, reach)), coarser);
            if (!grid.Converge(Agreement * bound, ref updatesLeft)) return null;
            double heat = bound - Math.Max(0, grid.LostHeat);
            if (Math.Abs(heat - coarserHeat) <= Agreement * heat) return heat;

            // Where the best trap jumps from one end to the other, the error falls only as the area of a cell.
            double cell = reach * reach / ((points - 1) * (points - 1));
            double extrapolation = heat + (heat - coarserHeat) * cell / (coarserCell - cell);
            bool agrees = Math.Abs(extrapolation - coarserExtrapolation) <= AgreementOfExtrapolations * heat;
            if (agrees && points >= LeastPointsToExtrapolate) return Math.Min(extrapolation, bound);

            coarser = grid;
            coarserHeat = heat;
            coarserCell = cell;
            coarserExtrapolation = extrapolation;
        }

        return null;
    }

    /// <summary>How far x and v go. The regulator lets x wander further than the limit of travel would.</summary>
    private static Column2 Extent(LinearPlant plant, Regulator regulator, double travel, double reach)
    {
        var covariance = Matrix2.Of(regulator.Covariance(plant.Kicks));
        double stretch = Math.Sqrt(Column2.Of(plant.Rest - regulator.Gains).Form(covariance) + plant.Kicks[0, 0]);
        double x = Math.Min(reach * Math.Sqrt(covariance.M11), travel + reach * stretch);
        return new Column2(x, reach * Math.Sqrt(covariance.M22));
    }
}
