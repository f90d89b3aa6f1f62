using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>Whether a start goes on, or why not.</summary>
internal enum StartState
{
    Running,

    /// <summary>It was behind the others, or gained too slowly to catch up.</summary>
    Dropped,

    /// <summary>It had stopped gaining.</summary>
    Converged,

    /// <summary>None of its finalists had a finite score.</summary>
    Diverged,
}

/// <summary>One of a budget's starts, as the user is told of it.</summary>
/// <param name="Number">Counted from 1; 0 stands for the ordinary search.</param>
/// <param name="Parent">The start whose best genome this one refines, or null if it began afresh.</param>
/// <param name="Population">Its genomes in a generation.</param>
/// <param name="Mutation">Its first mutation.</param>
/// <param name="Began">The effort that the whole training had spent when it began.</param>
internal sealed record StartRecord(int Number, int? Parent, int Population, double Mutation, long Began)
{
    public int Generations { get; init; }

    /// <summary>Its own effort.</summary>
    public long Cost { get; init; }

    /// <summary>The effort that the whole training had spent at its last round.</summary>
    public long Ended { get; init; } = Began;

    /// <summary>The value of its best genome at any review; NaN before the first.</summary>
    public double Value { get; init; } = double.NaN;

    public StartState State { get; init; }

    public static StartRecord Load(BinaryReader reader)
    {
        int number = reader.ReadInt32();
        int parent = reader.ReadInt32();
        return new StartRecord(number, parent < 0 ? null : parent, reader.ReadInt32(), reader.ReadDouble(), reader.ReadInt64())
        {
            Generations = reader.ReadInt32(),
            Cost = reader.ReadInt64(),
            Ended = reader.ReadInt64(),
            Value = reader.ReadDouble(),
            State = (StartState)reader.ReadByte(),
        };
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Number);
        writer.Write(Parent ?? -1);
        writer.Write(Population);
        writer.Write(Mutation);
        writer.Write(Began);
        writer.Write(Generations);
        writer.Write(Cost);
        writer.Write(Ended);
        writer.Write(Value);
        writer.Write((byte)State);
    }
}

/// <summary>A running start: an optimiser of its own, with its own population, mutation and seed.</summary>
internal sealed class Start
{
    // A start has settled when its best and median scores have been equal, but for rounding, for this many generations.
    private const int SettledFor = 10;

    private readonly StagedSearch search;
    private int flatGenerations;

    /// <param name="record">Its number, population and mutation.</param>
    /// <param name="origin">Its first genome.</param>
    /// <param name="steps">The standard deviation of each parameter's first mutations.</param>
    /// <param name="whole">The problem's space.</param>
    /// <param name="settings">The training's.</param>
    public Start(StartRecord record, double[] origin, double[] steps, SearchSpace whole, SearchSettings settings)
    {
        Record = record;
        Steps = steps;
        var space = new SearchSpace(origin, Array.ConvertAll(steps, step => step / record.Mutation))
        {
            Bounds = whole.Bounds,
            FirstShape = whole.FirstShape,
        };
        search = new StagedSearch(space, settings with
        {
            Seed = NoiseKey.For(settings.Seed, Purpose.Restart, record.Number),
            Population = record.Population,
            Parents = Math.Max(1, record.Population / 8),
            Mutation = record.Mutation,
        });
    }

    public StartRecord Record { get; set; }

    public double[] Steps { get; }

    /// <summary>Its best score at any review; for a refinement, its parent's until it does better.</summary>
    public double BestScore { get; set; } = double.NegativeInfinity;

    /// <summary>The score of its incumbent, averaged over the last few generations.</summary>
    public double RecentScore { get; private set; } = double.NaN;

    public double Mutation => search.Mutation;

    public bool HasSettled => flatGenerations >= SettledFor;

    public static Start Load(BinaryReader reader, SearchSpace space, SearchSettings settings)
    {
        var record = StartRecord.Load(reader);
        double[] steps = reader.ReadNumbers(space.Dimension);
        var start = new Start(record, space.Start, steps, space, settings)
        {
            BestScore = reader.ReadDouble(),
            RecentScore = reader.ReadDouble(),
            flatGenerations = reader.ReadInt32(),
        };
        start.search.Load(reader, StateFormat.Version);
        return start;
    }

    public void Breed(Span<double> genomes) => search.Breed(0, genomes);

    /// <summary>Exactly so many of its finalists, the likeliest first.</summary>
    public IEnumerable<double[]> Finalists(int count)
    {
        List<double[]> finalists = search.Finalists();
        return Enumerable.Range(0, count).Select(i => finalists[i % finalists.Count]);
    }

    public void Tell(ReadOnlySpan<Tally> tallies)
    {
        var ranking = Ranking.Of(tallies);
        search.Tell(ranking);
        Record = Record with { Generations = Record.Generations + 1, Cost = Record.Cost + Tally.TotalCost(tallies) };

        double best = tallies[ranking.Order[0]].Score;
        bool flat = best - tallies[ranking.Middle].Score <= 1e-14 * Math.Abs(best);
        flatGenerations = flat ? flatGenerations + 1 : 0;
        RecentScore = double.IsFinite(RecentScore) ? RecentScore + (tallies[0].Score - RecentScore) / 16 : tallies[0].Score;
    }

    public void Save(BinaryWriter writer)
    {
        Record.Save(writer);
        writer.WriteNumbers(Steps);
        writer.Write(BestScore);
        writer.Write(RecentScore);
        writer.Write(flatGenerations);
        search.Save(writer);
    }
}
