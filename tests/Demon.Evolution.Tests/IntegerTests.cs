using Demon.Evolution.Optimisers;
using Demon.Evolution.Strategies;

namespace Demon.Evolution.Tests;

/// <summary>Parameters that take whole numbers only.</summary>
public sealed class IntegerTests
{
    [Theory]
    [InlineData(11)]
    [InlineData(12)]
    [InlineData(13)]
    [InlineData(14)]
    [InlineData(15)]
    public void The_mixed_ellipsoid_is_solved_in_fewer_scores_than_pycma_takes(ulong seed)
    {
        var problem = new TestProblem(x => TestProblem.Ellipsoid([.. x.Select((xi, i) => xi - i % 7)]), 20) { Space = Mixed(20) };
        var settings = new SearchSettings { Seed = seed, Mutation = 2, Population = 11, Generations = 13_900 / 11, Target = -1e-8 };
        Assert.InRange(problem.Minimise(settings), 0, 1e-8);
    }

    [Theory]
    [InlineData(Algorithm.CmaEs)]
    [InlineData(Algorithm.Genetic)]
    public void Every_genome_of_a_budget_is_whole_and_within_bounds_and_small_mutations_still_move_it(Algorithm algorithm)
    {
        static double Loss(double[] x)
        {
            Assert.All([x[0], x[2]], whole => Assert.True(double.IsInteger(whole) && whole is >= -9 and <= 5));
            return TestProblem.Sphere([x[0] - 8, x[1] - 0.1, x[2] + 3.2, x[3]]);
        }

        SearchSpace space = Mixed(4) with { Bounds = new Bounds([-9, -9, -9, -9], [5, 5, 5, 5], [0.02, 0.02, 0.02, 0.02]) };
        var problem = new TestProblem(Loss, 4) { Space = space };
        var settings = new SearchSettings { Algorithm = algorithm, Population = 12, Generations = 100 };
        Assert.Equal(9.04, problem.Minimise(settings), 1e-4);
        Assert.Equal(9.04, problem.Minimise(settings with { Budget = 30_000 }), 1e-4);
    }

    [Fact]
    public void A_recipe_and_a_checkpoint_breed_the_same_generation()
    {
        var search = new StagedSearch(Mixed(6), new SearchSettings { Population = 30, Mutation = 1 });
        double[] genomes = new double[30 * 6];
        for (int generation = 0; generation < 5; generation++)
        {
            search.Breed(0, genomes);
            search.Tell(Ranking.Of([.. genomes.Chunk(6).Select(genome => genome.Sum())]));
        }

        search.Copy().Breed(0, genomes);
        SeededPopulation seeded = SeededPopulation.Of(search);
        double[] last = new double[2 * 6];
        seeded.Write(28, last);
        Assert.Equal(genomes, seeded.All());
        Assert.Equal(genomes[^12..], last);
    }

    private static SearchSpace Mixed(int n) =>
        new(new double[n], [.. Enumerable.Repeat(1.0, n)]) { Integers = [.. Enumerable.Range(0, n / 2).Select(i => 2 * i)] };
}
