using System.Collections.Concurrent;
using System.Text.Json;
using System.Text.Json.Serialization;
using Demon.Evolution.Constraints;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>The objective of a round of stints. The dispatcher learns the time of each objective, so the allotment is part of it.</summary>
internal sealed record StintJob(BudgetPlan Plan, long Allotment, int Width);

/// <summary>
/// Whole stints as an ordinary round, so that leases, copies and retries serve them too. Each "genome" is an island's saved state, and its
/// result is the state after the stint.
/// </summary>
internal sealed class Stints(BudgetPlan plan, IStartRegions? regions)
{
    private const string Prefix = "stints:";

    // The resident's state grows as the square of the parameters. With more than these it is quicker to send genomes.
    private const int MostParametersOfResident = 300;

    // The same holds for a genetic resident whose parents may take more room than a full covariance of so many parameters.
    private const int MostBytesOfParents = 16 * MostParametersOfResident * MostParametersOfResident;

    // Generous room for the counters of an island and of its findings.
    private const int CounterBytes = 256;

    // A double holds so many bytes as a whole number, which no sum with zero can change.
    private const int BytesInNumber = 6;

    private readonly Dictionary<(long Allotment, int Width), Workload> workloads = [];
    private int? startBytes;

    /// <summary>Lets a worker run stints too, with the evaluators that it can build for generations and reviews.</summary>
    public static Func<string, IEvaluator> Serving(Func<string, IEvaluator> build)
    {
        // Stints of all sizes use the same few evaluators, which may take long to compile.
        const int MostKept = 128;
        ConcurrentDictionary<string, Lazy<IEvaluator>> kept = new();
        IEvaluator Inner(string objective)
        {
            if (kept.Count > MostKept) kept.Clear();
            return kept.GetOrAdd(objective, text => new Lazy<IEvaluator>(() => build(text))).Value;
        }

        return objective => JobIn(objective) is { } job ? new Evaluator(job.Plan, job.Width, Inner) : build(objective);
    }

    /// <summary>Null for an objective that is not of stints.</summary>
    public static StintJob? JobIn(string objective) => objective.StartsWith(Prefix, StringComparison.Ordinal)
        ? JsonSerializer.Deserialize(objective.AsSpan(Prefix.Length), StintJobJson.Default.StintJob)
        : null;

    public bool CanSend(Block block) =>
        block.Role != Role.Resident || (plan.Dimension <= MostParametersOfResident && MostBytesOfGenetic(block) <= MostBytesOfParents);

    public Round RoundOf(Block block, IReadOnlyList<Island> islands)
    {
        byte[][] states = [.. islands.Select(island => Saved(island.Save))];
        int length = NumbersFor(states.Max(state => state.Length));
        double[] numbers = new double[states.Length * length];
        foreach ((int i, byte[] state) in states.Index()) Pack(state, numbers.AsSpan(i * length, length));

        int width = NumbersFor(MostBytesAfter(block));
        if (!workloads.TryGetValue((block.Allotment, width), out Workload? workload))
        {
            string job = JsonSerializer.Serialize(new StintJob(plan, block.Allotment, width), StintJobJson.Default.StintJob);
            workload = workloads[(block.Allotment, width)] = new Workload(Prefix + job, Segments: 1, width) { Cost = block.Allotment };
        }

        return new Round(workload, numbers, length, Key: 0) { IsUrgent = block.Role != Role.Fresh };
    }

    public Island Unpack(ReadOnlySpan<double> numbers)
    {
        byte[] bytes = new byte[numbers.Length * BytesInNumber + sizeof(long)];
        for (int i = 0; i < numbers.Length; i++) BitConverter.TryWriteBytes(bytes.AsSpan(i * BytesInNumber), (long)numbers[i]);
        return Island.Load(new BinaryReader(new MemoryStream(bytes)), plan, regions);
    }

    private static int NumbersFor(int bytes) => (bytes + BytesInNumber - 1) / BytesInNumber;

    private static byte[] Saved(Action<BinaryWriter> save)
    {
        using var stream = new MemoryStream();
        save(new BinaryWriter(stream));
        return stream.ToArray();
    }

    private static void Pack(byte[] state, Span<double> numbers)
    {
        if (NumbersFor(state.Length) > numbers.Length) throw new ArgumentException("The island is larger than was planned for.");
        Array.Resize(ref state, numbers.Length * BytesInNumber + sizeof(long));
        const long Mask = (1L << (8 * BytesInNumber)) - 1;
        for (int i = 0; i < numbers.Length; i++) numbers[i] = BitConverter.ToInt64(state, i * BytesInNumber) & Mask;
    }

    /// <summary>The most that an island can save when its stint has finished.</summary>
    private int MostBytesAfter(Block block)
    {
        int genome = sizeof(double) * (plan.Dimension + 4);
        int lagrangian = Saved(Lagrangian.First(plan.Review.Constraints, plan.Dimension).Save).Length;
        int standings = (plan.HasRegions ? 1 : Standings.Kept) * (2 * genome + lagrangian + StartRecord.Bytes);
        int listed = block.ListsEveryStart ? Findings.MostListed * StartRecord.Bytes : 0;
        int findings = CounterBytes + genome + standings + listed;
        if (block.Role != Role.Resident) return findings;

        // The resident keeps one start. None begins larger than one that moves all parameters, and only parents are added later.
        var largest = new StartOrigin(plan.Space.Start, Mutation: 1, [.. plan.Space.Start.Select(_ => 1.0)], plan.UsualPopulation);
        startBytes ??= Saved(new Start(plan with { Space = plan.Space with { Bounds = null } }, largest, key: 0).Save).Length;
        return findings + startBytes.Value + (int)MostBytesOfGenetic(block);
    }

    /// <summary>The most that the resident's parents and their mutation scales can take; 0 for an algorithm that keeps none.</summary>
    private long MostBytesOfGenetic(Block block)
    {
        if (plan.Settings.Algorithm != Algorithm.Genetic) return 0;

        // A restart's generation takes at most a quarter of the resident's allotment, which is at most twice its block's.
        double mutants = plan.HasRegions
            ? Refinements.MostPopulationFactor * plan.RegionPopulation
            : block.Allotment / 2.0 / plan.Scoring(0).Cost;
        int population = Math.Max(plan.PopulationNear(mutants), plan.Settings.FirstPopulation ?? 0);
        return Start.ParentsOf(population) * (plan.Dimension + 1L) * sizeof(double);
    }

    private sealed class Evaluator(BudgetPlan plan, int width, Func<string, IEvaluator> evaluatorOf) : IEvaluator
    {
        private readonly Stints stints = new(plan, evaluatorOf(plan.Review.Objective).Regions);

        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            int count = results.Length / width;
            int length = genomes.Length / count;
            for (int i = 0; i < count; i++)
            {
                Island island = stints.Unpack(genomes.Slice(i * length, length));
                while (island.Ask() is { } round)
                {
                    double[] answer = round.Evaluate(evaluatorOf(round.Workload.Objective), cancellation);
                    cancellation.ThrowIfCancellationRequested();
                    island.Tell(answer);
                }

                Pack(Saved(island.Save), results.Slice(i * width, width));
            }
        }
    }
}

/// <summary>The serialiser of a <see cref="StintJob"/>, generated at compile time. It carries every bit of a number.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata, NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(StintJob))]
internal sealed partial class StintJobJson : JsonSerializerContext;
