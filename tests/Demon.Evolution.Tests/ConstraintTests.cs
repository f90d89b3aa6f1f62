using static Demon.Evolution.Tests.ConstrainedExamples;

namespace Demon.Evolution.Tests;

/// <summary>Constrained searches against optima that are known exactly.</summary>
public sealed class ConstraintTests
{
    private static readonly SearchSettings Usual = new() { Mutation = 0.1, Seed = 11 };
    private static readonly SearchSettings BudgetAlone = Usual with { Budget = 100_000, LeavesOutOrdinarySearch = true };

    [Theory]
    [InlineData(Algorithm.CmaEs, 1e-10)]
    [InlineData(Algorithm.Genetic, 1e-3)]
    public void Three_active_constraints_and_an_idle_one_are_met_at_the_optimum(Algorithm algorithm, double precision)
    {
        double[] found = ThreeActive().Solve(Usual with { Algorithm = algorithm });
        Assert.Equal(6, found[0], precision);
        Assert.All(found[1..], excess => Assert.InRange(excess, -6, 0));
    }

    [Fact]
    public void The_units_of_the_loss_and_of_the_constraints_change_nothing()
    {
        double[] Champion(ConstrainedProblem problem) =>
            problem.Run(new Training(problem, Usual with { Generations = 60 })).Outcome!.Champion;
        Assert.Equal(Champion(ThreeActive()), Champion(ThreeActive(lossUnit: 1L << 40, excessUnit: 1.0 / (1 << 30))));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Noisy_and_biased_scores_still_end_on_the_constraint(bool hasBudget)
    {
        SearchSettings settings = hasBudget ? BudgetAlone : Usual;
        double[] equation = NoisyEquation(16).Solve(settings);
        Assert.Equal(1.2, equation[0], 0.012);
        Assert.Equal(0, equation[1], 0.002);

        double[] failure = RareFailure(16).Solve(settings);
        Assert.Equal(2.35, failure[0], 0.02);
        Assert.InRange(failure[1], -1e-3, 1e-4);

        double[] gain = EndlessGain(16).Solve(settings);
        Assert.Equal(-0.287, gain[0], 0.002);
        Assert.InRange(gain[1], -2e-3, 1e-4);
    }

    [Fact]
    public void Starts_in_regions_mend_an_ordinary_search_that_was_too_short()
    {
        ConstrainedProblem problem = NoisyEquation(16);
        problem.Regions = new AroundStart();
        SearchSettings brief = Usual with { Generations = 5, Population = 8 };
        Assert.True(problem.Solve(brief)[0] > 1.25);

        var training = new Training(problem, brief with { Budget = 150_000 }) { Capacity = new(4, SecondsForEffort: 1e-9, TimeLimit: 600) };
        double[] found = problem.Model(problem.Run(training).Outcome!.Champion);
        Assert.Equal(1.2, found[0], 0.012);
        Assert.Equal(0, found[1], 0.002);
    }

    [Fact]
    public void A_narrow_corner_is_found()
    {
        // Problem g06 of the CEC 2006 suite. Its multipliers are over 1,000, and its two constraints are nearly opposite.
        static double Squared(double x, double y) => x * x + y * y;
        static double[] Model(double[] x) =>
            [Math.Pow(x[0] - 10, 3) + Math.Pow(x[1] - 20, 3), 100 - Squared(x[0] - 5, x[1] - 5), Squared(x[0] - 6, x[1] - 5) - 82.81];
        var space = new SearchSpace([20, 5], [1, 1]) { Bounds = new Bounds([13, 0], [100, 100], [0.1, 0.1]) };
        var problem = new ConstrainedProblem(space.Start, Model, AtMostZero, AtMostZero) { Space = space };
        Assert.Equal(-6961.81387558, problem.Solve(Usual with { Population = 11, Generations = 900 })[0], 1e-5);
    }

    [Theory]
    [InlineData(Algorithm.CmaEs)]
    [InlineData(Algorithm.Genetic)]
    public void An_impossible_constraint_ends_at_its_least_violation(Algorithm algorithm)
    {
        var problem = new ConstrainedProblem(new double[3], x => [x.Sum(), 1 + x.Sum(xi => (xi - 1) * (xi - 1))], AtMostZero);
        Assert.Equal(1, problem.Solve(Usual with { Algorithm = algorithm, Population = 20, Generations = 3000 })[1], 1e-3);
    }

    [Fact]
    public void An_excess_that_is_no_number_ranks_last()
    {
        var problem = new ConstrainedProblem([0, 0], x => [x[1] * x[1] - x[0], x[0] > 1 ? double.NaN : -1], AtMostZero);
        Training training = problem.Run(new Training(problem, Usual));
        Assert.InRange(training.Outcome!.Champion[0], 0.999, 1);
        Assert.Contains(training.History, record => record.Diverged > 0);
    }

    [Fact]
    public void The_history_shows_raw_values_and_a_target_counts_only_where_the_constraints_are_met()
    {
        ConstrainedProblem problem = ThreeActive();
        Training training = problem.Run(new Training(problem, Usual with { Target = -6.1 }));
        Assert.Equal(0, training.History[0].Incumbent);
        Assert.InRange(training.Generation, 10, 100);
        Assert.Equal(6, problem.Model(training.Outcome!.Champion)[0], 0.1);
    }

    [Theory]
    [InlineData(Algorithm.CmaEs, 17)]
    [InlineData(Algorithm.CmaEs, 34)]
    [InlineData(Algorithm.Genetic, 34)]
    public void A_checkpoint_and_whole_stints_leave_the_bytes_as_they_are(Algorithm algorithm, int stop)
    {
        ConstrainedProblem problem = RareFailure(4);
        SearchSettings settings = Usual with { Algorithm = algorithm, Population = 12, Generations = 30, Budget = 90_000 };
        Training straight = problem.Run(new Training(problem, settings));
        byte[] saved = TrainingTests.Saved(problem.Run(new Training(problem, settings), until: stop));
        Training resumed = Training.Load(problem, settings, new BinaryReader(new MemoryStream(saved)));
        resumed.Capacity = new Capacity(Threads: 4, SecondsForEffort: 1e-9, TimeLimit: 600);
        problem.Run(resumed);

        Assert.True(straight.Generation > stop);
        Assert.Equal(straight.History, resumed.History);
        Assert.Equal(straight.Outcome!.Champion, resumed.Outcome!.Champion);
        Assert.InRange(resumed.Outcome.Cost, 1, 90_000);
    }

    private sealed class AroundStart : IStartRegions
    {
        public StartRegion Draw(SearchSpace space, ulong key) => new(space.Start, space.Scales, LeastMutation: 0.05, MostMutation: 0.5);
    }
}
