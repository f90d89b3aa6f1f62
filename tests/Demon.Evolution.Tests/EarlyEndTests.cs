namespace Demon.Evolution.Tests;

/// <summary>A search that may stop when it has converged does so, and no sooner.</summary>
public sealed class EarlyEndTests
{
    private static readonly SearchSettings Open = new() { Mutation = 0.3, Generations = 400, StopsWhenConverged = true };
    private static readonly TestProblem Bowl = new(x => 10 + TestProblem.Sphere(x), 8, noise: 0.01);

    [Fact]
    public void It_ends_early_at_the_optimum_and_can_be_resumed_or_extended()
    {
        Training early = Bowl.Run(new Training(Bowl, Open));
        Assert.InRange(early.Generation, 40, 100);
        Assert.InRange(TestProblem.Sphere(early.Outcome!.Champion), 0, 0.01);

        Training Resumed(SearchSettings settings) =>
            Bowl.Run(Training.Load(Bowl, settings, new BinaryReader(new MemoryStream(TrainingTests.Saved(early)))));
        Assert.Equal(early.Outcome.Champion, Resumed(Open).Outcome!.Champion);
        Assert.Equal(early.Outcome.Cost, Resumed(Open).Outcome!.Cost);

        SearchSettings exactly = Open with { Generations = 150, StopsWhenConverged = false };
        Assert.Equal(150, Resumed(exactly).Generation);
        Assert.Equal(Bowl.Run(new Training(Bowl, exactly)).Outcome!.Champion, Resumed(exactly).Outcome!.Champion);
    }

    [Fact]
    public void It_follows_a_long_valley_in_which_each_generation_gains_little()
    {
        var valley = new TestProblem(x => 100 + TestProblem.Rosenbrock(x), 20);
        Assert.Equal(100, valley.Minimise(Open with { Generations = 3000, Population = 12 }), 0.2);
    }

    [Fact]
    public void The_second_stage_has_its_turn()
    {
        var staged = new TestProblem(x => 10 + TestProblem.Sphere(x), 4) { Space = new([1, 1, 0, 0], [1, 1, 1, 1], 2, 90) };
        Assert.Equal(180, staged.Run(new Training(staged, Open)).Generation);
    }

    [Fact]
    public void It_goes_on_while_a_constraint_is_broken()
    {
        int Generations(double least)
        {
            var problem = new ConstrainedProblem([1, 1], x => [10 + x[0] * x[0], least + x[1] * x[1]], ConstrainedExamples.AtMostZero);
            return problem.Run(new Training(problem, Open)).Generation;
        }

        Assert.InRange(Generations(least: -4), 40, 100);
        Assert.Equal(400, Generations(least: 1));
    }
}
