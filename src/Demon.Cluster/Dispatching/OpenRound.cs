using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>An objective's name on the wire, and what it has been seen to cost.</summary>
internal sealed class ObjectiveCost(int id)
{
    public int Id => id;

    /// <summary>Seconds for one cell on a thread of speed 1; 0 until a job has returned.</summary>
    public double Seconds { get; set; }
}

/// <summary>A block of a round that is handed out as one job.</summary>
internal sealed class JobBlock(OpenRound round, Block block, int failures = 0)
{
    public OpenRound Round => round;

    public Block Block => block;

    public int Cells => (int)block.Cells;

    public int ResultBytes =>
        Job.ResultRows(block.FirstSegment, block.Segments) * block.Genomes * round.Round.Workload.Width * sizeof(double);

    public int Failures { get; set; } = failures;

    public bool Done { get; set; }

    /// <summary>The workers that hold it now.</summary>
    public List<Lease> Leases { get; } = new(1);

    public bool IsAnsweredBy(JobDone done)
    {
        bool isWhole = done is { Unanswered: 0, Failure: null };
        int mostUnanswered = done.Failure is null ? Cells - 1 : Cells;
        bool endedEarly = round.IsOfCalls && done.Unanswered > 0 && done.Unanswered <= mostUnanswered;
        return done.Results.Length == ResultBytes && (isWhole || endedEarly);
    }
}

/// <summary>A round being evaluated: a table of genomes by segments, from which batches are cut.</summary>
internal sealed class OpenRound
{
    // The most bytes of genomes, or of results, for each thread of a job. One thread's job then fits a frame, and is no large object.
    private const int MostBytesForThread = 80_000;

    // An evaluator draws a segment's noise once for all genomes of a call. More than this many save next to nothing.
    private const int SharingNoise = 64;

    // Results that wait for an earlier one take memory. Past this much, only the missing cells are handed out.
    private const long MostWaitingBytes = 64 << 20;

    // A larger recipe would keep a worker waiting for its first job.
    private const int MostRecipeBytes = 64 << 20;

    private readonly OrderedSums sums;
    private readonly Stack<(Block Block, int Failures)> fresh = new();
    private readonly Stack<(Block Block, int Failures)> returned = new();

    public OpenRound(Round round, ObjectiveCost cost, Action<double[]> complete, Action<string> fail)
    {
        Round = round;
        Cost = cost;
        Complete = complete;
        Fail = fail;
        sums = new OrderedSums(round.Count, round.Workload.Segments, round.Workload.Width);
        var whole = new Block(FirstGenome: 0, round.Count, FirstSegment: 0, round.Workload.Segments);
        Push(fresh, whole, failures: 0);
        Unassigned = whole.Cells;
    }

    public long Id { get; init; }

    /// <summary>How many workers there were when it was opened.</summary>
    public int Workers { get; init; }

    public Round Round { get; }

    public ObjectiveCost Cost { get; }

    public Action<double[]> Complete { get; }

    public Action<string> Fail { get; }

    /// <summary>Cells that nobody holds and that are not done.</summary>
    public long Unassigned { get; private set; }

    public bool HasWork => returned.Count > 0 || (fresh.Count > 0 && sums.WaitingBytes <= MostWaitingBytes);

    /// <summary>The answer, once every cell has been added.</summary>
    public double[]? Answer => sums.Answer;

    /// <summary>The workers on which it has failed. They get no more of it.</summary>
    public HashSet<WorkerRecord> FailedOn { get; } = [];

    /// <summary>It goes to these workers only if there is no other.</summary>
    public IReadOnlyList<WorkerRecord> Avoided { get; set; } = [];

    /// <summary>Whether its job must be the only one that a worker has.</summary>
    public bool RunsAlone { get; set; }

    /// <summary>
    /// Set for a round of single calls. It takes each job's reply as that comes, or null if the worker is lost. Calls that this leaves
    /// unanswered are its to ask again.
    /// </summary>
    public Action<Block, JobDone?, WorkerRecord>? TakeCalls { get; set; }

    public bool IsOfCalls => TakeCalls is not null;

    public string? LastFailure { get; set; }

    /// <summary>The recipe from which this worker breeds its own genomes; null if its share of the genomes is fewer bytes.</summary>
    public byte[]? RecipeFor(WorkerRecord worker)
    {
        if (Round.Population.Recipe is not { } recipe) return null;
        long share = (long)Round.Count * Round.Dimension * sizeof(double) / Math.Max(1, Workers);
        return !worker.Remote || recipe.Length <= Math.Min(share, MostRecipeBytes) ? recipe : null;
    }

    /// <summary>The next batch for so many threads, of at least one cell and at most <paramref name="cellsEach"/> for each.</summary>
    public JobBlock Take(long cellsEach, int threads)
    {
        Stack<(Block, int)> source = returned.Count > 0 ? returned : fresh;
        (Block block, int failures) = source.Pop();
        Block corner = CornerOf(block, cellsEach, threads);

        // The later segments of these genomes go out next, so that their results do not wait long.
        Push(source, block.GenomesAfter(corner), failures);
        Push(source, block.SegmentsAfter(corner), failures);
        Unassigned -= corner.Cells;
        return new JobBlock(this, corner, failures);
    }

    public void Return(JobBlock batch)
    {
        Push(returned, batch.Block, batch.Failures);
        Unassigned += batch.Cells;
    }

    public void Add(JobBlock batch, byte[] results) => sums.Add(batch.Block, results);

    private static void Push(Stack<(Block, int)> stack, Block block, int failures)
    {
        if (block.Cells > 0) stack.Push((block, failures));
    }

    private static int MostForThread(int numbersEach) => Math.Max(1, MostBytesForThread / sizeof(double) / numbersEach);

    /// <summary>
    /// Each thread gets enough genomes to share the noise. Beyond that a job takes more segments before it takes more genomes, so that a
    /// genome is sent as seldom as possible.
    /// </summary>
    private Block CornerOf(Block block, long cellsEach, int threads)
    {
        cellsEach = Math.Clamp(cellsEach, 1, MostForThread(Round.Workload.Width));
        long cells = cellsEach * threads;
        long genomes = Math.Max(Math.Min(cellsEach, SharingNoise), cells / block.Segments);

        // A few genomes left over would share little noise on any of their segments.
        if (block.Segments > 1 && block.Genomes < 1.5 * genomes) genomes = Math.Min(block.Genomes, cells);
        genomes = Math.Min(genomes, Math.Min(block.Genomes, MostForThread(Round.Dimension) * threads));
        return block with { Genomes = (int)genomes, Segments = (int)Math.Min(block.Segments, cells / genomes) };
    }
}
