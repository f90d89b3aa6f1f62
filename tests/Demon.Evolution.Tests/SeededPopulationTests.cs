using CsCheck;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Strategies;

namespace Demon.Evolution.Tests;

public sealed class SeededPopulationTests
{
    [Fact]
    public void Any_part_of_a_recipe_gives_the_genomes_of_its_search_even_after_that_has_gone_on() =>
        Gen.Select(Gen.Enum<Algorithm>(), Gen.Int[3, 70], Gen.Int[6, 600], Gen.Int[0, 5], Gen.Bool, Gen.Bool, Gen.ULong).Check(
            30,
            sample =>
            {
                var (algorithm, dimension, population, generations, bounded, choice, seed) = sample;
                var settings = new SearchSettings
                {
                    Algorithm = algorithm,
                    Population = population,
                    Seed = seed,
                    Mutation = 0.1 * Math.PI,
                    FullCovariance = choice,
                    Adapt = choice,
                    Target = double.PositiveInfinity,
                };
                var search = new StagedSearch(SpaceOf(dimension, bounded), settings);
                for (int generation = 0; generation < generations; generation++) Advance(search);

                var seeded = SeededPopulation.FromRecipe(SeededPopulation.Of(search).Recipe);
                double[] expected = Advance(search);
                Assert.True(expected.SequenceEqual(seeded.All()));
                int first = (int)(seed % (ulong)(population - 2));
                double[] part = new double[3 * dimension];
                seeded.Write(first, part);
                Assert.Equal(expected.AsSpan(first * dimension, part.Length).ToArray(), part);
            });

    [Fact]
    public void A_generation_of_a_million_is_asked_for_without_being_bred()
    {
        var training = new Training(new TestProblem(TestProblem.Sphere, 100), new SearchSettings { Population = 1_000_000 });
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(1_000_000, training.Ask()!.Count);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 5_000_000);
    }

    [Fact]
    public void A_covariance_learns_from_many_terms_at_once_the_bits_that_it_learns_from_one_at_a_time()
    {
        const int Dimension = 37;
        var random = new NormalStream(1);
        double[] vectors = [.. Enumerable.Range(0, 1000 * Dimension).Select(_ => random.Next())];
        CovarianceTerm[] terms = [.. Enumerable.Range(0, 1000).Select(_ => new CovarianceTerm(1e-4 * random.Next(), 1e-4 * random.Next()))];
        var together = new FullCovariance(Dimension);
        var singly = new FullCovariance(Dimension);
        together.Add(terms, vectors);
        foreach ((CovarianceTerm term, double[] vector) in terms.Zip(vectors.Chunk(Dimension))) singly.Add([term], vector);
        Assert.Equal(BytesOf(singly), BytesOf(together));
    }

    [Fact]
    public void Equal_scores_keep_their_order_and_those_not_finite_come_last() =>
        Gen.OneOf(0.0, -0.0, 1.0, 2.0, -1.0, double.NaN, double.PositiveInfinity).Array[1, 200].Check(200, scores => Assert.Equal(
            Enumerable.Range(0, scores.Length).OrderByDescending(i => double.IsFinite(scores[i]) ? scores[i] : double.NegativeInfinity),
            Ranking.Of(scores).Order));

    private static byte[] BytesOf(Covariance covariance)
    {
        using var stream = new MemoryStream();
        covariance.Save(new BinaryWriter(stream));
        return stream.ToArray();
    }

    /// <summary>Two leading parameters, and a last one that is held still.</summary>
    private static SearchSpace SpaceOf(int dimension, bool bounded)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, dimension)];
        return new SearchSpace(All(1), Scales: [.. All(2)[1..], 0], Leading: 2, LeadingGenerations: 3)
        {
            Bounds = bounded ? new Bounds(Lower: All(0.5), Upper: All(2), Steps: All(0.3)) : null,
        };
    }

    /// <returns>The generation that it was told about.</returns>
    private static double[] Advance(StagedSearch search)
    {
        double[] genomes = new double[search.Population * search.Dimension];
        search.Breed(0, genomes);
        search.Tell(Ranking.Of(genomes.Chunk(search.Dimension).Select(genome => -TestProblem.Sphere(genome)).ToArray()));
        return genomes;
    }
}
