using Demon.Evolution;

namespace Demon.Cluster.Tests;

/// <summary>The library's budget, bounds, scales, ways to stop and batches.</summary>
public sealed class SearchFeatureTests : IDisposable
{
    private static readonly SearchSettings Settings = new() { Population = 12, Generations = 150, Mutation = 0.5 };
    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task A_budget_leaves_a_local_optimum_and_is_never_overspent()
    {
        // Hills at whole numbers, the highest at (4, 4). Small mutations stay on the first.
        static double Hills(double[] x) => -x.Sum(xi => (xi - 4) * (xi - 4) + 10 * (1 - Math.Cos(2 * Math.PI * xi)));
        SearchSettings timid = Settings with { Mutation = 0.05, Generations = 30 };
        var counted = new Objective(Hills);
        SearchResult alone = await Search.RunAsync(new Objective(Hills), timid);
        SearchResult budgeted = await Search.RunAsync(counted, timid with { Budget = 100_000 });

        Assert.InRange(alone.Score, -33, -31);
        Assert.InRange(budgeted.Score, -1e-8, 0);
        Assert.InRange(counted.Calls, 90_000, 100_000);
        Assert.NotEmpty(budgeted.RunnersUp);
    }

    [Fact]
    public async Task A_budget_is_extended_from_checkpoints_to_the_same_result_and_cannot_shrink()
    {
        var options = new SearchOptions { Checkpoints = temporary.Root };
        await Search.RunAsync(new Objective(Bowl), Settings with { Budget = 10_000 }, options);
        SearchResult extended = await Search.RunAsync(new Objective(Bowl), Settings with { Budget = 20_000 }, options);
        SearchResult straight = await Search.RunAsync(new Objective(Bowl), Settings with { Budget = 20_000 }, new() { Threads = 1 });

        Assert.Equal(straight.History, extended.History);
        Assert.Equal(straight.Champion, extended.Champion);
        await Assert.ThrowsAsync<SetupException>(() => Search.RunAsync(new Objective(Bowl), Settings with { Budget = 10_000 }, options));
    }

    [Theory]
    [InlineData(Algorithm.CmaEs, 1e-6)]
    [InlineData(Algorithm.Genetic, 0.02)]
    public async Task No_genome_leaves_the_bounds_and_an_optimum_on_one_is_found(Algorithm algorithm, double error)
    {
        var objective = new Objective(x => x[0] is < -1 or > 2 || x[1] < 0 ? throw new ArithmeticException("outside") : Bowl(x));
        var options = new SearchOptions { LowerBounds = [-1, 0], UpperBounds = [2, double.PositiveInfinity] };
        SearchResult result = await Search.RunAsync(objective, Settings with { Algorithm = algorithm, Budget = 6000 }, options);
        Assert.Equal(2, result.Champion[0], error);
        Assert.Equal(3, result.Champion[1], error);
    }

    [Fact]
    public async Task Scales_make_parameters_of_any_size_alike()
    {
        var objective = new Objective(x => Bowl([x[0] * 1e9, x[1] / 1e9]));
        SearchResult result = await Search.RunAsync(objective, Settings with { Generations = 50 }, new() { Scales = [1e-9, 1e9] });
        Assert.InRange(result.Score, -1e-6, 0);
    }

    [Fact]
    public async Task A_target_or_convergence_ends_the_search_with_a_result()
    {
        SearchResult reached = await Search.RunAsync(new Objective(Bowl), Settings with { Target = -0.01, Budget = 1_000_000 });
        Assert.Equal(reached.History[^1], Assert.Single(reached.History, generation => generation.Score >= -0.01));
        Assert.InRange(reached.Score, -0.01, 0);

        SearchResult converged = await Search.RunAsync(new Objective(Bowl), Settings with { Tolerance = 1e-6 });
        Assert.InRange(converged.History.Count, 10, 80);
        Assert.InRange(converged.Score, -1e-6, 0);
    }

    [Theory]
    [InlineData(7)]
    [InlineData(160)]
    public async Task Progress_sees_the_best_genome_and_can_stop_the_search(int last)
    {
        IReadOnlyList<double> seen = [];
        void Watch(GenerationSummary summary)
        {
            seen = summary.Genome;
            if (summary.Generation == last) summary.Stop();
        }

        SearchResult result = await Search.RunAsync(new Objective(Bowl), Settings with { Budget = 1_000_000 }, new() { Progress = Watch });
        Assert.Equal(last, result.History.Count);
        Assert.InRange(Bowl([.. seen]), Bowl([0, 0]) / 2, result.Score);
    }

    [Fact]
    public async Task Without_noise_the_champion_is_the_best_genome_ever_scored()
    {
        // So rough that the search's mean is far worse than its luckiest mutant.
        var rough = new Objective(x => Math.Sin(1e6 * x[0]) + Math.Sin(1e6 * x[1]));
        SearchResult result = await Search.RunAsync(rough, Settings with { Generations = 20 });
        Assert.Equal(rough.Highest, result.Score, 1e-12);
    }

    [Fact]
    public async Task An_objective_that_scores_batches_is_given_batches_and_the_same_result()
    {
        var batched = new Batched();
        SearchResult result = await Search.RunAsync(batched, Settings, new() { Threads = 1 });
        Assert.Equal((await Search.RunAsync(new Objective(Bowl), Settings)).Champion, result.Champion);
        Assert.True(batched.Largest > 1);
    }

    [Fact]
    public async Task Contradictions_are_refused_before_any_score()
    {
        (SearchSettings Settings, SearchOptions Options, string Message)[] bad =
        [
            (Settings with { Budget = 100 }, new(), "too small for one search"),
            (new() { Budget = 100 }, new(), "Raise Budget, or lower Population, Samples or ValidationSamples."),
            (Settings, new() { LowerBounds = [0, 2], UpperBounds = [1, 1] }, "No number lies between LowerBounds[1]"),
            (Settings, new() { LowerBounds = [0, double.NaN] }, "No number lies between LowerBounds[1]"),
            (Settings, new() { Start = [0, 5], UpperBounds = [1, 1] }, "Start[1] is 5, outside its bounds"),
            (Settings, new() { Scales = [1, 0] }, "Scales[1] is 0"),
            (Settings, new() { UpperBounds = [1] }, "UpperBounds has 1 numbers"),
        ];
        var objective = new Objective(Bowl);
        foreach ((SearchSettings settings, SearchOptions options, string message) in bad)
        {
            ArgumentException error = await Assert.ThrowsAsync<ArgumentException>(() => Search.RunAsync(objective, settings, options));
            Assert.Contains(message, error.Message);
        }

        Assert.Equal(0, objective.Calls);
    }

    private static double Bowl(double[] x) => -x.Sum(xi => (xi - 3) * (xi - 3));

    private sealed class Objective(Func<double[], double> score) : IObjective
    {
        private readonly Lock gate = new();

        public int Dimension => 2;

        public long Calls { get; private set; }

        public double Highest { get; private set; } = double.NegativeInfinity;

        public double Score(ReadOnlySpan<double> genome, ulong noise)
        {
            double value = score(genome.ToArray());
            lock (gate)
            {
                Calls++;
                Highest = Math.Max(Highest, value);
            }

            return value;
        }
    }

    private sealed class Batched : IObjective
    {
        public int Dimension => 2;

        public int Largest { get; private set; }

        public double Score(ReadOnlySpan<double> genome, ulong noise) => throw new NotSupportedException();

        public void ScoreBatch(ReadOnlySpan<double> genomes, ulong noise, Span<double> scores)
        {
            Largest = Math.Max(Largest, scores.Length);
            for (int i = 0; i < scores.Length; i++) scores[i] = Bowl(genomes.Slice(2 * i, 2).ToArray());
        }
    }
}
