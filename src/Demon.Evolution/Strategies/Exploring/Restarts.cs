using Demon.Evolution.Optimisers;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// The starts of a problem of which nothing is known but its space. Each runs for as long as it improves. The resident first tries the
/// parameters one by one, and then the usual population from the problem's start. After that, ever larger populations, which average over
/// local optima, share the effort with small ones, which try many of them. That follows Hansen's BIPOP-CMA-ES (GECCO 2009).
/// </summary>
internal sealed class Restarts : IStartPolicy
{
    // With more parameters, a generation of the search by coordinates would not fit a stint.
    private const int MostCoordinates = 100;

    // A search by coordinates that lasts this long has found that its gains add up.
    private const int GenerationsIfAdditive = 16;

    // Without bounds, nothing tells how far the optimum is, so first mutations go up to this many times the user's.
    private const double WidestWithoutBounds = 256;

    // A small population's first mutations are at least this share of the user's.
    private const double NarrowestFactor = 0.01;
    private const int MostDoublingsOfSmall = 5;

    // This share of the small populations refines the leader, with mutations between the next two shares of the user's.
    private const double ShareRefining = 0.25;
    private const double LeastShare = 0.003;
    private const double MostShare = 0.5;

    // While a large population has done best, large ones get so many times the effort of small ones. A smaller lead is a tie.
    private const int WeightOfLead = 3;
    private const double LeastLead = 1e-9;

    // Under noise, the first population is so many times the usual one, and later ones go on from the leader with this share.
    private const int FactorForNoise = 5;
    private const double ShareUnderNoise = 0.2;

    private int made;
    private bool isNoisy;
    private bool isAdditive;
    private int doublings;
    private long largeCost;
    private long smallCost;
    private bool lastWasLarge;
    private bool largeLeads;
    private double bestScore = double.NegativeInfinity;

    public static bool BeginsByCoordinates(BudgetPlan plan) => plan.Dimension is > 1 and <= MostCoordinates;

    public void Decide(Island island)
    {
        Start? last = island.Starts.Count > 0 ? island.Starts[0] : null;
        if (last is not null) End(island, last);
        island.Add(NextOrigin(island, last)).BeginPhase(int.MaxValue, level: 0);
        made++;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(made);
        writer.Write(isNoisy);
        writer.Write(isAdditive);
        writer.Write(doublings);
        writer.Write(largeCost);
        writer.Write(smallCost);
        writer.Write(lastWasLarge);
        writer.Write(largeLeads);
        writer.Write(bestScore);
    }

    public void Load(BinaryReader reader)
    {
        made = reader.ReadInt32();
        isNoisy = reader.ReadBoolean();
        isAdditive = reader.ReadBoolean();
        doublings = reader.ReadInt32();
        largeCost = reader.ReadInt64();
        smallCost = reader.ReadInt64();
        lastWasLarge = reader.ReadBoolean();
        largeLeads = reader.ReadBoolean();
        bestScore = reader.ReadDouble();
    }

    private static StartOrigin From(BudgetPlan plan, double[] genome, double factor, int population)
    {
        double mutation = factor * plan.Settings.Mutation;
        return new StartOrigin(genome, mutation, Array.ConvertAll(plan.Space.Scales, scale => scale * mutation), population);
    }

    private static StartOrigin ByCoordinates(BudgetPlan plan, double[] genome) =>
        From(plan, genome, factor: 1, CoordinateSearch.PopulationOf(plan.Dimension)) with { IsByCoordinates = true };

    private static StartOrigin Refining(BudgetPlan plan, Candidate parent, double share, int population) =>
        From(plan, parent.Genome, factor: 1, population) with { Parent = parent, Share = share };

    /// <summary>A population of about so many mutants, or fewer if a stint would not hold four of its generations.</summary>
    private static int Affordable(Island island, double mutants) =>
        island.Plan.PopulationNear(Math.Min(mutants, island.Allotment / 4.0 / island.Plan.Scoring(0).Cost));

    /// <summary>The multiple of the user's mutation that spans a fifth of the narrowest bounds; at least 1.</summary>
    private static double WidestFactor(BudgetPlan plan)
    {
        IEnumerable<double> factors = plan.Space.Scales
            .Select((scale, i) => (plan.Space.Bounds?.Width(i) ?? double.PositiveInfinity) / 5 / scale / plan.Settings.Mutation)
            .Where(factor => factor > 0);
        return Math.Clamp(factors.DefaultIfEmpty(1).Min(), 1, WidestWithoutBounds);
    }

    /// <summary>A genome from anywhere within the bounds. A parameter without both lies within a mutation of its start.</summary>
    private static double[] Anywhere(Island island, double factor)
    {
        SearchSpace space = island.Plan.Space;
        double Value(double start, int i)
        {
            if (space.Scales[i] == 0) return start;
            if (space.Bounds is { } box && double.IsFinite(box.Width(i))) return box.At(i, share: 0.1 + 0.8 * island.Draw());
            double value = start + factor * island.Plan.Settings.Mutation * space.Scales[i] * (4 * island.Draw() - 2);
            return space.Bounds?.Clamp(i, value) ?? value;
        }

        return [.. space.Start.Select(Value)];
    }

    private void End(Island island, Start start)
    {
        if (start.BestScore > bestScore + LeastLead * Math.Abs(start.BestScore))
        {
            bestScore = start.BestScore;
            if (start.Record.Parent is null) largeLeads = lastWasLarge;
        }

        isNoisy |= start.ShowedNoise;
        isAdditive |= start is { IsByCoordinates: true, Record.Generations: >= GenerationsIfAdditive };
        if (lastWasLarge) largeCost += start.Record.Cost;
        else if (made > 1) smallCost += (largeLeads ? WeightOfLead : 1) * start.Record.Cost;
        island.End(start);
    }

    private StartOrigin NextOrigin(Island island, Start? last)
    {
        BudgetPlan plan = island.Plan;
        int usual = plan.Settings.FirstPopulation ?? plan.PopulationNear((plan.UsualPopulation - 1) * (isNoisy ? FactorForNoise : 1));
        bool isFirst = made == 0 && island.Role == Role.Resident;
        lastWasLarge = false;
        if (isFirst && BeginsByCoordinates(plan)) return ByCoordinates(plan, plan.Space.Start);
        if (isAdditive && last is { IsByCoordinates: true }) return Refining(plan, island.Leader!.Candidate, NarrowestFactor, usual);

        lastWasLarge = largeCost <= smallCost || (isNoisy && doublings == 0);
        if (isFirst || last is { IsByCoordinates: true }) return From(plan, plan.Space.Start, factor: 1, usual);

        // An island that has one stint has no time to work its way up.
        if (made == 0) doublings = (int)(MostDoublingsOfSmall * island.Draw());
        return lastWasLarge ? Large(island, usual) : Small(island, usual);
    }

    private StartOrigin Large(Island island, int usual)
    {
        BudgetPlan plan = island.Plan;
        int population = Affordable(island, Math.ScaleB(usual - 1, ++doublings));
        if (isNoisy && doublings % 2 == 1) return Refining(plan, island.Leader!.Candidate, ShareUnderNoise, population);

        double factor = Arithmetic.Between(1, WidestFactor(plan), island.Draw());
        double[] genome = island.Draw() < 0.5 ? plan.Space.Start : Anywhere(island, factor);
        return From(plan, genome, factor, population);
    }

    private StartOrigin Small(Island island, int usual)
    {
        BudgetPlan plan = island.Plan;
        if (isAdditive && island.Draw() < 0.5) return ByCoordinates(plan, island.Leader!.Candidate.Genome);

        double draw = island.Draw();
        double mostFactor = Math.ScaleB(1, Math.Clamp(doublings - 1, 0, MostDoublingsOfSmall));
        int population = Affordable(island, (usual - 1) * Arithmetic.Between(1, mostFactor, draw * draw));
        if (island.Leader is { } leader && island.Draw() < ShareRefining)
            return Refining(plan, leader.Candidate, Arithmetic.Between(LeastShare, MostShare, island.Draw()), population);

        double factor = Arithmetic.Between(NarrowestFactor, WidestFactor(plan), island.Draw());
        return From(plan, Anywhere(island, Math.Max(1, factor)), factor, population);
    }
}
