using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>Makes the groups of new starts, and chooses their populations and mutations.</summary>
internal sealed class StartFactory(IProblem problem, SearchSettings settings, ExplorationPlan plan, Standings standings)
{
    // Groups take these kinds in turn. In one space, small populations suit some problems and large ones others, so the
    // third group repeats whichever did better.
    private static readonly Kind[] TurnsInOneSpace =
        [Kind.Small, Kind.Large, Kind.LikeBest, Kind.Refining, Kind.Small, Kind.Small, Kind.Medium, Kind.Refining, Kind.LikeBest];

    // Where the problem draws a region for each start, it pays to try many regions.
    private static readonly Kind[] TurnsInRegions =
        [Kind.Small, Kind.Small, Kind.Small, Kind.Small, Kind.Small, Kind.Refining, Kind.Small, Kind.Medium];

    private readonly Kind[] turns = problem.DrawRegion(key: 0) is null ? TurnsInOneSpace : TurnsInRegions;
    private int groups;

    private enum Kind
    {
        Small,
        Medium,
        Large,

        /// <summary>Fresh starts with the population, and about the mutation, of the fresh start that has done best.</summary>
        LikeBest,

        /// <summary>Starts from the best genome so far, with small mutations.</summary>
        Refining,
    }

    /// <summary>How many starts have been made.</summary>
    public int Count { get; private set; }

    /// <summary>The next group, of as many starts as take this effort in a generation, and at least one.</summary>
    public StartGroup Next(double effort, long spent)
    {
        Kind kind = turns[groups % turns.Length];
        if (kind == Kind.LikeBest && standings.BestFreshStart is null) kind = Kind.Small;
        int phase = kind == Kind.Refining ? ExplorationPlan.RefiningPhase : 0;
        int population = Math.Clamp(SearchSettings.MaxGenes / 16 / plan.Dimension, SearchSettings.MinPopulation, Population(kind));
        int size = (int)Math.Max(1, effort / population / plan.Scoring(phase).Cost);

        List<Start> starts = [];
        while (starts.Count < size)
        {
            var record = new StartRecord(++Count, Parent: null, population, Mutation: 0, spent);
            starts.Add(kind == Kind.Refining ? Refinement(record) : Fresh(record, kind));
        }

        return new StartGroup(groups++, phase, starts, plan);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(groups);
        writer.Write(Count);
    }

    public void Load(BinaryReader reader)
    {
        groups = reader.ReadInt32();
        Count = reader.ReadInt32();
    }

    private int Population(Kind kind) => kind switch
    {
        Kind.Small => plan.SmallPopulation,
        Kind.Medium or Kind.Refining => 4 * plan.SmallPopulation - 3,
        Kind.Large => 19 * plan.SmallPopulation - 18,
        Kind.LikeBest => standings.BestFreshStart!.Population,
        _ => throw new ArgumentOutOfRangeException(nameof(kind)),
    };

    private Start Fresh(StartRecord record, Kind kind)
    {
        ulong key = NoiseKey.Derive(NoiseKey.For(settings.Seed, Purpose.Start), (ulong)record.Number);
        StartRegion region = problem.DrawRegion(key)
            ?? new StartRegion(problem.Space.Start, problem.Space.Scales, 2 * settings.Mutation, 256 * settings.Mutation);

        // A large population pays by averaging over a wide region, so it draws from the upper part of the range.
        double draw = Draw(record);
        double mutation = kind switch
        {
            Kind.Small => Arithmetic.Between(region.LeastMutation, region.MostMutation, draw),
            Kind.Medium => Arithmetic.Between(region.LeastMutation, region.MostMutation, (1 + draw) / 2),
            Kind.Large => Arithmetic.Between(region.LeastMutation, region.MostMutation, (3 + draw) / 4),
            Kind.LikeBest => standings.BestFreshStart!.Mutation * Arithmetic.Between(0.5, 2, draw),
            _ => throw new ArgumentOutOfRangeException(nameof(kind)),
        };
        double[] steps = Array.ConvertAll(region.Scales, scale => scale * mutation);
        return new Start(record with { Mutation = mutation }, region.Start, steps, problem.Space, settings);
    }

    private Start Refinement(StartRecord record)
    {
        Standing best = standings.Best[0];
        double share = Arithmetic.Between(1.0 / 64, 1.0 / 2, Draw(record));
        double[] steps = Array.ConvertAll(best.Steps, step => step * share);
        record = record with { Parent = best.Candidate.Start, Mutation = best.Mutation * share };
        return new Start(record, best.Candidate.Genome, steps, problem.Space, settings) { BestScore = best.Candidate.Score };
    }

    private double Draw(StartRecord record) => NoiseKey.Uniform(NoiseKey.For(settings.Seed, Purpose.Restart, record.Number));
}
