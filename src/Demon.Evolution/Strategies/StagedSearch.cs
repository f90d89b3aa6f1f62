using System.Text.Json;
using System.Text.Json.Serialization;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>
/// Any optimiser at work in a <see cref="SearchSpace"/>. The leading parameters are searched alone first, which is quick however badly
/// they are scaled. A second optimiser then takes all parameters, from where the first ended and with the shape of mutations that it
/// learnt.
/// </summary>
internal sealed class StagedSearch : ISearcher
{
    // After this many generations in a row in which everything diverged, the search moves to the safe start.
    private const int Patience = 3;

    // Points are bred in pieces of about this many numbers, so that a large population is in memory only once.
    private const int PieceLength = 8192;

    private readonly SearchSpace space;
    private readonly SearchSettings settings;
    private readonly Coordinates coordinates;
    private readonly IntegerProbes probes;
    private IOptimiser optimiser;

    // The search is in its second stage once this reaches the space's leading generations.
    private int generation;
    private int divergedInARow;

    public StagedSearch(SearchSpace space, SearchSettings settings)
        : this(space, settings, generation: 0)
    {
    }

    private StagedSearch(SearchSpace space, SearchSettings settings, int generation)
    {
        this.generation = generation;
        this.space = space;
        this.settings = settings;
        coordinates = new Coordinates(space, settings.Mutation);
        probes = new IntegerProbes(space, settings.Population);
        optimiser = NewOptimiser();
    }

    public double Mutation => optimiser.Mutation;

    /// <summary>Mutations this much smaller than the first no longer change a genome of double precision.</summary>
    public bool HasEnded => Mutation < 1e-13 * settings.Mutation;

    /// <inheritdoc cref="IOptimiser.HasLongAverage"/>
    public bool HasLongAverage => optimiser.HasLongAverage;

    public int Population => settings.Population;

    public int Dimension => space.Dimension;

    private bool InFirstStage => generation < space.LeadingGenerations;

    private int PointLength => InFirstStage ? space.Leading : coordinates.Moving;

    /// <summary>A search that can do nothing but breed the generation that <see cref="WriteRecipe"/> wrote.</summary>
    public static StagedSearch ReadRecipe(BinaryReader reader)
    {
        SearchSettings settings = JsonSerializer.Deserialize(reader.ReadString(), SettingsJson.Default.SearchSettings)!;
        int dimension = reader.ReadInt32();
        var space = new SearchSpace(
            Start: new double[dimension],
            Scales: reader.ReadNumbers(dimension),
            Leading: reader.ReadInt32(),
            LeadingGenerations: reader.ReadInt32())
        {
            Bounds = reader.ReadBoolean() ? Bounds.Load(reader, dimension) : null,
            Integers = reader.ReadList(reader.ReadInt32),
        };
        var search = new StagedSearch(space, settings, generation: reader.ReadInt32());
        search.coordinates.Load(reader);
        search.optimiser.ReadRecipe(reader);
        return search;
    }

    public void WriteRecipe(BinaryWriter writer)
    {
        writer.Write(JsonSerializer.Serialize(settings, SettingsJson.Default.SearchSettings));
        writer.Write(space.Dimension);
        writer.WriteNumbers(space.Scales);
        writer.Write(space.Leading);
        writer.Write(space.LeadingGenerations);
        writer.Write(space.Bounds is not null);
        space.Bounds?.Save(writer);
        writer.WriteList([.. space.Integers], writer.Write);
        writer.Write(generation);
        coordinates.Save(writer);
        optimiser.WriteRecipe(writer);
    }

    /// <summary>
    /// Writes consecutive genomes of the current population, from number <paramref name="first"/> on. Genome 0 is the incumbent. It
    /// changes nothing, so several threads may each breed a part.
    /// </summary>
    public void Breed(int first, Span<double> genomes)
    {
        int count = Math.Clamp(probes.First - first, 0, genomes.Length / space.Dimension);
        int piece = Math.Clamp(count, 1, Math.Max(16, PieceLength / PointLength));
        double[] points = new double[piece * PointLength];
        for (int done = 0; done < count; done += piece)
        {
            int size = Math.Min(piece, count - done);
            Span<double> bred = points.AsSpan(0, size * PointLength);
            optimiser.Breed(first + done, bred);
            coordinates.Place(bred, genomes.Slice(done * space.Dimension, size * space.Dimension));
        }

        Span<double> incumbent = points.AsSpan(0, PointLength);
        for (int i = count; i < genomes.Length / Dimension; i++)
        {
            optimiser.Breed(0, incumbent);
            coordinates.PlaceShifted(incumbent, probes.MoveOf(first + i, generation), genomes.Slice(i * Dimension, Dimension));
        }
    }

    /// <summary>The same genomes as <see cref="Breed"/>, on every core if they are many.</summary>
    public void BreedInParallel(int first, Memory<double> genomes)
    {
        int count = genomes.Length / Dimension;
        int each = Math.Max(16, PieceLength / Dimension);
        Loops.For((count + each - 1) / each, genomes.Length, piece =>
        {
            int start = piece * each;
            Breed(first + start, genomes.Span.Slice(start * Dimension, Math.Min(each, count - start) * Dimension));
        });
    }

    /// <summary>A start also keeps its mutations within the bounds. Beyond them, mirror images would hide every slope.</summary>
    public void Tell(Tally[] tallies, Ranking ranking)
    {
        Tell(ranking);
        optimiser.Limit(coordinates.WidestMutation);
    }

    public void Tell(Ranking ranking)
    {
        optimiser.Tell(probes.Count == 0 ? ranking : TellProbes(ranking));
        if (probes.Count > 0) coordinates.Centre(optimiser.Finalists().AsSpan(0, PointLength));
        divergedInARow = ranking.Finite == 0 ? divergedInARow + 1 : 0;
        if (divergedInARow == Patience && space.SafeStart is not null)
        {
            coordinates.MoveTo(space.SafeStart);
            optimiser = NewOptimiser();
        }

        if (generation + 1 == space.LeadingGenerations) FreeAll();
        else generation++;
    }

    /// <summary>Ends the first stage now, if it has not ended.</summary>
    public void FreeAll()
    {
        if (!InFirstStage) return;
        coordinates.Adopt(optimiser, settings.Mutation);
        generation = space.LeadingGenerations;
        optimiser = NewOptimiser();
    }

    /// <summary>The optimiser's finalists, the likeliest first, and last the genome from which the present stage set out.</summary>
    public List<double[]> Finalists()
    {
        double[] points = optimiser.Finalists();
        double[] genomes = new double[points.Length / PointLength * space.Dimension];
        coordinates.Place(points, genomes);
        return [.. genomes.Chunk(space.Dimension), coordinates.Origin];
    }

    public StagedSearch Copy()
    {
        using var state = new MemoryStream();
        Save(new BinaryWriter(state));
        state.Position = 0;
        var copy = new StagedSearch(space, settings);
        copy.Load(new BinaryReader(state), StateFormat.Version);
        return copy;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(generation);
        writer.Write(divergedInARow);
        coordinates.Save(writer);
        optimiser.Save(writer);
    }

    public void Load(BinaryReader reader, int version)
    {
        generation = reader.ReadInt32();
        divergedInARow = version == 1 ? 0 : reader.ReadInt32();
        coordinates.Load(reader);
        optimiser = NewOptimiser();
        optimiser.Load(reader, version);
    }

    /// <summary>Follows the best probe if it beat the incumbent, and gives the ranking of the optimiser's own genomes.</summary>
    private Ranking TellProbes(Ranking ranking)
    {
        int best = ranking.Order.Take(ranking.Finite).FirstOrDefault(genome => genome == 0 || genome >= probes.First);
        if (best > 0) coordinates.Shift(probes.MoveOf(best, generation));
        bool IsOwn(int genome) => genome < probes.First;
        return new Ranking([.. ranking.Order.Where(IsOwn)], Finite: ranking.Order.Take(ranking.Finite).Count(IsOwn));
    }

    private IOptimiser NewOptimiser()
    {
        SearchSettings own = settings with { Population = probes.First, Parents = Math.Min(settings.Parents, probes.First - 1) };
        IOptimiser created = OptimiserTable.Create(PointLength, own, NoiseKey.For(settings.Seed, Purpose.Mutation, PointLength));

        // A second stage takes its shape from the first.
        bool isSecondStage = space.Leading > 0 && !InFirstStage;
        if (space.FirstShape is { } shape && !isSecondStage) created.Assume(coordinates.OfMoving(shape));
        return created;
    }
}

/// <summary>The serialiser of a recipe's settings, generated at compile time. It carries every bit of a number.</summary>
[JsonSourceGenerationOptions(
    GenerationMode = JsonSourceGenerationMode.Metadata, NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(SearchSettings))]
internal sealed partial class SettingsJson : JsonSerializerContext;
