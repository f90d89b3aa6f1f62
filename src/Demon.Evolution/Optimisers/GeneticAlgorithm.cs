using Demon.Evolution.Rounds;

namespace Demon.Evolution.Optimisers;

/// <summary>
/// The genetic algorithm of Whitelam, Phys. Rev. X 13, 021005 (2023): the best few genomes survive, to be scored again, and fill the
/// population with copies in which every parameter has Gaussian noise added. With <see cref="SearchSettings.Adapt"/>, each genome also
/// inherits and mutates its own mutation scale.
/// </summary>
internal sealed class GeneticAlgorithm : IOptimiser
{
    // The standard deviation of a change in the logarithm of the mutation scale.
    private const double ScaleMutation = 0.4;

    // Noise alone favours ever smaller mutations, which would end the search.
    private const double SmallestScale = 1.0 / 30;

    private readonly int dimension;
    private readonly SearchSettings settings;
    private readonly ulong key;
    private readonly double[] population;
    private readonly double[] scales;
    private int generation;

    public GeneticAlgorithm(int dimension, SearchSettings settings, ulong key)
    {
        this.dimension = dimension;
        this.settings = settings;
        this.key = key;
        population = new double[settings.Population * dimension];
        scales = new double[settings.Population];
        scales[0] = settings.Mutation;
        Refill(parents: 1);
    }

    public double Mutation => scales[0];

    public void Breed(int first, Span<double> points) => population.AsSpan(first * dimension, points.Length).CopyTo(points);

    public void Tell(Ranking ranking)
    {
        generation++;
        if (ranking.Finite == 0)
        {
            if (settings.Adapt) scales[0] = IOptimiser.Bound(scales[0] * IOptimiser.Widening);
            Refill(parents: 1);
            return;
        }

        int parents = Math.Min(settings.Parents, ranking.Finite);
        double[] survivors = new double[parents * dimension];
        double[] survivorScales = new double[parents];
        for (int i = 0; i < parents; i++)
        {
            Genome(ranking.Order[i]).CopyTo(survivors.AsSpan(i * dimension));
            survivorScales[i] = scales[ranking.Order[i]];
        }

        survivors.CopyTo(population, 0);
        survivorScales.CopyTo(scales, 0);
        Refill(parents);
    }

    public double[] Finalists() => population[..(Math.Min(settings.Parents, IOptimiser.MostFinalists) * dimension)];

    public void Shape(ReadOnlySpan<double> normal, Span<double> mutation)
    {
        mutation.Clear();
        Arithmetic.AddScaled(mutation, Mutation, normal);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(generation);
        writer.WriteNumbers(scales);
        writer.WriteNumbers(population);
    }

    public void Load(BinaryReader reader, int version)
    {
        generation = reader.ReadInt32();
        reader.ReadNumbers(scales);
        reader.ReadNumbers(population);
    }

    private Span<double> Genome(int index) => population.AsSpan(index * dimension, dimension);

    private void Refill(int parents)
    {
        var random = new NormalStream(NoiseKey.Derive(key, (ulong)generation));
        for (int child = parents; child < scales.Length; child++)
        {
            int parent = child % parents;
            double scale = scales[parent];
            if (settings.Adapt)
            {
                scale *= Arithmetic.Exp(ScaleMutation * random.Next());
                scale = IOptimiser.Bound(Math.Max(scale, SmallestScale * settings.Mutation));
            }

            scales[child] = scale;
            Span<double> from = Genome(parent);
            Span<double> to = Genome(child);
            for (int i = 0; i < dimension; i++) to[i] = from[i] + scale * random.Next();
        }
    }
}
