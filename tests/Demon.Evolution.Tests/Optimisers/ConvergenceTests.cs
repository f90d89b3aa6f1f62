namespace Demon.Evolution.Tests.Optimisers;

public sealed class ConvergenceTests
{
    private static readonly SearchSettings Cma = new() { Mutation = 0.3, Population = 20 };
    private static readonly SearchSettings Genetic = Cma with { Algorithm = Algorithm.Genetic, Population = 50 };

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void CmaEs_solves_the_standard_functions_in_the_usual_number_of_evaluations(ulong seed)
    {
        Assert.InRange(new TestProblem(TestProblem.Sphere, 10).Minimise(Cma with { Seed = seed, Generations = 160 }), 0, 1e-10);
        Assert.InRange(new TestProblem(TestProblem.Ellipsoid, 10).Minimise(Cma with { Seed = seed, Generations = 450 }), 0, 1e-10);
        Assert.InRange(new TestProblem(TestProblem.Rosenbrock, 10).Minimise(Cma with { Seed = seed, Generations = 550 }), 0, 1e-10);
    }

    /// <summary>The package cmaes needs 85 and 45 generations from this start.</summary>
    [Theory]
    [InlineData(200, 85)]
    [InlineData(1000, 45)]
    public void A_large_population_needs_no_more_generations_than_another_CmaEs(int population, int generations)
    {
        var space = new SearchSpace([.. Enumerable.Repeat(3.0, 10)], [.. Enumerable.Repeat(1.0, 10)]);
        var problem = new TestProblem(TestProblem.Ellipsoid, 10) { Space = space };
        Assert.InRange(problem.Minimise(Cma with { Mutation = 2, Population = population, Generations = generations }), 0, 1e-8);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_genetic_algorithm_solves_the_easier_ones(ulong seed)
    {
        Assert.InRange(new TestProblem(TestProblem.Sphere, 10).Minimise(Genetic with { Seed = seed }), 0, 1e-3);
        Assert.InRange(new TestProblem(TestProblem.Rosenbrock, 2).Minimise(Genetic with { Seed = seed, Generations = 400 }), 0, 1e-3);
        Assert.InRange(new TestProblem(TestProblem.Sphere, 10).Minimise(Genetic with { Seed = seed, Adapt = false, Mutation = 0.02 }), 0,
            3e-3);
    }

    [Fact]
    public void Diagonal_CmaEs_learns_the_scales_of_a_large_genome() =>
        Assert.InRange(new TestProblem(TestProblem.Ellipsoid, 301).Minimise(Cma with { Population = 30, Generations = 4500 }), 0, 1e-8);

    [Theory]
    [InlineData(Algorithm.CmaEs, 0.02)]
    [InlineData(Algorithm.Genetic, 0.1)]
    public void Under_noise_the_champion_is_better_than_one_score_can_tell(Algorithm algorithm, double loss) =>
        Assert.InRange(new TestProblem(TestProblem.Sphere, 10, noise: 0.1).Minimise(Genetic with { Algorithm = algorithm }), 0, loss);

    [Theory]
    [InlineData(Algorithm.CmaEs)]
    [InlineData(Algorithm.Genetic)]
    public void Under_noise_a_growing_effort_goes_on_converging(Algorithm algorithm)
    {
        double Loss(int maxLevel) =>
            new TestProblem(TestProblem.Rosenbrock, 2, noise: 0.5) { MaxLevel = maxLevel }
                .Minimise(Genetic with { Algorithm = algorithm, Generations = 400 });

        Assert.InRange(Loss(maxLevel: 20), 0, Math.Min(0.005, Loss(maxLevel: 0)));
    }

    [Fact]
    public void The_leading_parameters_move_alone_and_then_all_do()
    {
        var problem =
            new TestProblem(TestProblem.Sphere, 4) { Space = new([1, 1, 1, 1], [1, 1, 1, 1], Leading: 2, LeadingGenerations: 10) };
        Training training = problem.Run(new Training(problem, Cma), until: 9);
        Assert.All(training.Ask()!.Genomes.Chunk(4), genome => Assert.Equal([1, 1], genome[2..]));
        Assert.InRange(TestProblem.Sphere(problem.Run(training).Outcome!.Champion), 0, 1e-10);
    }
}
