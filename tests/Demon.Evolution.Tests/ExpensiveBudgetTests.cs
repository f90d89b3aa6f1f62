namespace Demon.Evolution.Tests;

/// <summary>Budgets that are planned for scores that take long.</summary>
public sealed class ExpensiveBudgetTests
{
    private static readonly SearchSettings Expensive = new() { Mutation = 0.5, IsExpensive = true, LeavesOutOrdinarySearch = true };
    private static readonly TestProblem Valley = new(TestProblem.Rosenbrock, 2) { IsNoisy = false };

    [Theory]
    [InlineData(50, 4)]
    [InlineData(1000, 1e-8)]
    public void A_small_budget_is_mostly_spent_and_never_exceeded(int budget, double loss)
    {
        TrainingOutcome outcome = Valley.Run(new Training(Valley, Expensive with { Budget = budget })).Outcome!;
        Assert.InRange(outcome.Cost, 0.8 * budget, budget);
        Assert.InRange(TestProblem.Rosenbrock(outcome.Champion), 0, loss);
    }

    [Fact]
    public void A_constrained_budget_is_not_exceeded_either()
    {
        ConstrainedProblem problem = ConstrainedExamples.ThreeActive();
        Training training = problem.Run(new Training(problem, Expensive with { Budget = 3000 }));
        Assert.InRange(training.Outcome!.Cost, 2000, 3000);
        Assert.Equal(6, problem.Model(training.Outcome.Champion)[0], 0.06);
    }

    [Fact]
    public void A_large_one_keeps_sixteen_threads_busy_and_equals_a_small_one_extended_on_one()
    {
        SearchSettings large = Expensive with { Budget = 20_000 };
        var parallel = new Training(Valley, large);
        Assert.InRange(SimulatedThreads.UsefulShare(Valley, parallel, threads: 16, spread: 1.2), 0.85, 1);

        byte[] saved = TrainingTests.Saved(Valley.Run(new Training(Valley, Expensive with { Budget = 50 })));
        Training extended = Valley.Run(Training.Load(Valley, large, new BinaryReader(new MemoryStream(saved))));
        Assert.Equal(parallel.History, extended.History);
        Assert.Equal(parallel.Outcome!.Champion, extended.Outcome!.Champion);
    }
}
