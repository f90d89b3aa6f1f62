using System.Runtime.CompilerServices;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies;

/// <summary>
/// An optimiser at work in a problem's <see cref="SearchSpace"/>. The leading parameters are searched alone first, which is quick
/// however badly they are scaled. A second optimiser then takes all parameters, from where the first ended and with the shape of
/// mutations that it learnt.
/// </summary>
internal sealed class StagedSearch : IStrategy
{
    private readonly SearchSpace space;
    private readonly SearchSettings settings;

    // genome = origin + scales × (u, with its leading part multiplied by basis), for the optimiser's u. Basis: column after column.
    private readonly double[] origin, basis, genomes;
    private IOptimiser optimiser;
    private int generation;

    public StagedSearch(SearchSpace space, SearchSettings settings)
    {
        (this.space, this.settings) = (space, settings);
        origin = [.. space.Start];
        basis = new double[space.Leading * space.Leading];
        for (int i = 0; i < space.Leading; i++) basis[i * space.Leading + i] = 1;
        genomes = new double[settings.Population * space.Dimension];
        optimiser = NewOptimiser();
    }

    public double Mutation => optimiser.Mutation;

    private bool InFirstStage => generation < space.LeadingGenerations;

    private int Free => InFirstStage ? space.Leading : space.Dimension;

    /// <summary>The population, genome after genome; the incumbent first. The next call reuses the array.</summary>
    public double[] Ask() => Place(optimiser.Ask(), genomes);

    public void Tell(Ranking ranking)
    {
        optimiser.Tell(ranking);
        if (generation + 1 == space.LeadingGenerations) KeepFirstStage();
        if (++generation == space.LeadingGenerations) optimiser = NewOptimiser();
    }

    /// <summary>The optimiser's finalists and the point from which it set out, so that a stage never makes things worse.</summary>
    public double[] Finalists()
    {
        double[] own = optimiser.Finalists();
        return [.. Place(own, new double[own.Length / Free * space.Dimension]), .. origin];
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(generation);
        writer.WriteNumbers(origin);
        writer.WriteNumbers(basis);
        optimiser.Save(writer);
    }

    public void Load(BinaryReader reader, int version)
    {
        int free = Free;
        generation = reader.ReadInt32();
        reader.ReadNumbers(origin);
        reader.ReadNumbers(basis);
        if (Free != free) optimiser = NewOptimiser();
        optimiser.Load(reader, version);
    }

    private IOptimiser NewOptimiser() => OptimiserTable.Create(Free, settings, NoiseKey.For(settings.Seed, Purpose.Mutation, Free));

    private void KeepFirstStage()
    {
        int n = space.Leading;
        Place(optimiser.Finalists().AsSpan(0, n), new double[space.Dimension]).CopyTo(origin, 0);
        double[] axis = new double[n];
        for (int j = 0; j < n; j++)
        {
            Array.Clear(axis);
            axis[j] = 1 / settings.Mutation;
            optimiser.Shape(axis, basis.AsSpan(j * n, n));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Place(ReadOnlySpan<double> points, double[] placed)
    {
        int free = Free, leading = space.Leading, dimension = space.Dimension;
        double[] scales = space.Scales;
        for (int k = 0; k < points.Length / free; k++)
        {
            ReadOnlySpan<double> u = points.Slice(k * free, free);
            Span<double> genome = placed.AsSpan(k * dimension, dimension);
            genome.Clear();
            u[leading..].CopyTo(genome[leading..]);
            for (int j = 0; j < leading; j++) Arithmetic.AddScaled(genome[..leading], u[j], basis.AsSpan(j * leading));
            for (int i = 0; i < dimension; i++) genome[i] = origin[i] + scales[i] * genome[i];
        }

        return placed;
    }
}
