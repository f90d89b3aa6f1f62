using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Optimisers;

/// <summary>
/// The genetic algorithm of Whitelam, Phys. Rev. X 13, 021005 (2023): the best few genomes survive, to be scored again, and fill the
/// population with copies in which every parameter has Gaussian noise added. With <see cref="SearchSettings.Adapt"/>, each genome also
/// inherits and mutates its own mutation scale.
/// <para>
/// The parents are the first points of a population. A child depends only on them, the key, the generation and its own number, so no
/// children are kept, and any of them can be bred alone.
/// </para>
/// </summary>
internal sealed class GeneticAlgorithm(int dimension, SearchSettings settings, ulong key) : IOptimiser
{
    // The standard deviation of a change in the logarithm of the mutation scale.
    private const double ScaleMutation = 0.4;

    // Noise alone favours ever smaller mutations, which would end the search.
    private const double SmallestScale = 1.0 / 30;

    private double[] parents = new double[dimension];
    private double[] scales = [settings.Mutation];
    private int generation;

    public double Mutation => scales[0];

    public void Breed(int first, Span<double> points)
    {
        for (int i = 0; i < points.Length / dimension; i++) BreedOne(first + i, points.Slice(i * dimension, dimension));
    }

    public void Tell(Ranking ranking)
    {
        if (ranking.Finite > 0)
        {
            Keep(ranking.Order.AsSpan(0, Math.Min(settings.Parents, ranking.Finite)));
        }
        else
        {
            Keep([0]);
            if (settings.Adapt) scales[0] = IOptimiser.Bound(scales[0] * IOptimiser.Widening);
        }

        generation++;
    }

    public double[] Finalists()
    {
        double[] points = new double[Math.Min(settings.Parents, IOptimiser.MostFinalists) * dimension];
        Breed(0, points);
        return points;
    }

    public void Shape(ReadOnlySpan<double> normal, Span<double> mutation)
    {
        mutation.Clear();
        Arithmetic.AddScaled(mutation, Mutation, normal);
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(generation);
        writer.Write(scales.Length);
        writer.WriteNumbers(scales);
        writer.WriteNumbers(parents);
    }

    public void Load(BinaryReader reader, int version)
    {
        // Version 1 has the whole population, which begins with the parents.
        generation = reader.ReadInt32();
        int stored = version == 1 ? settings.Population : reader.ReadInt32();
        scales = reader.ReadNumbers(stored);
        parents = reader.ReadNumbers(stored * dimension);
        if (version == 1) Keep([.. Enumerable.Range(0, generation == 0 ? 1 : settings.Parents)]);
    }

    /// <summary>Makes these points of the current population the parents.</summary>
    private void Keep(ReadOnlySpan<int> survivors)
    {
        double[] points = new double[survivors.Length * dimension];
        double[] pointScales = new double[survivors.Length];
        for (int i = 0; i < survivors.Length; i++) pointScales[i] = BreedOne(survivors[i], points.AsSpan(i * dimension, dimension));
        parents = points;
        scales = pointScales;
    }

    /// <returns>The point's mutation scale.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double BreedOne(int index, Span<double> point)
    {
        int parent = index % scales.Length;
        double scale = scales[parent];
        parents.AsSpan(parent * dimension, dimension).CopyTo(point);
        if (index == parent) return scale;

        var random = new NormalStream(NoiseKey.Derive(NoiseKey.Derive(key, (ulong)generation), (ulong)index));
        if (settings.Adapt)
        {
            scale *= Arithmetic.Exp(ScaleMutation * random.Next());
            scale = IOptimiser.Bound(Math.Max(scale, SmallestScale * settings.Mutation));
        }

        foreach (ref double element in point) element += scale * random.Next();
        return scale;
    }
}
