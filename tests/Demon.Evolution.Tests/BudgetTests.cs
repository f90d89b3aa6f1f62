using CsCheck;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies.Exploring;

namespace Demon.Evolution.Tests;

/// <summary>What a budget promises, whatever its algorithm.</summary>
public sealed class BudgetTests
{
    private static readonly SearchSettings Short = new() { Population = 8, Parents = 2, Generations = 10, Mutation = 0.1 };

    [Fact]
    public void A_small_budget_saved_and_extended_equals_the_large_one() =>
        Gen.Select(Gen.Enum<Algorithm>(), Gen.Long[3000, 400_000], Gen.ULong).Check(6, sample =>
        {
            var (algorithm, small, seed) = sample;
            var problem = new TestProblem(Rastrigin, 2, noise: 0.5) { MaxLevel = 1 };
            SearchSettings settings = Short with { Algorithm = algorithm, Seed = seed, Budget = 400_000 };
            Training straight = problem.Run(new Training(problem, settings));
            byte[] saved = TrainingTests.Saved(problem.Run(new Training(problem, settings with { Budget = small })));
            Training extended = problem.Run(Training.Load(problem, settings, new BinaryReader(new MemoryStream(saved))));

            Assert.Equal(TrainingTests.Saved(straight), TrainingTests.Saved(extended));
            Assert.Equal(straight.Outcome!.Champion, extended.Outcome!.Champion);
            Assert.InRange(straight.Outcome.Cost, 300_000, 400_000);
        });

    [Fact]
    public void Under_noise_a_budget_that_finds_nothing_better_keeps_the_ordinary_champion()
    {
        // Every genome is as good as any other, so any challenger's lead is luck.
        var problem = new TestProblem(_ => 0, 2, noise: 1);
        int kept = Enumerable.Range(1, 10).Count(seed =>
        {
            SearchSettings settings = Short with { Seed = (ulong)seed, Budget = 30_000 };
            return problem.Run(new Training(problem, settings)).Outcome!.ChampionStart == 0;
        });
        Assert.InRange(kept, 8, 10);
    }

    [Fact]
    public void A_champion_that_fails_its_validation_gives_way_to_the_next_best()
    {
        SearchSettings settings = Short with { Budget = 400_000 };
        TrainingOutcome Outcome(Predicate<double[]> fails, SearchSettings chosen)
        {
            var problem = new TestProblem(Rastrigin, 2, noise: 0.01) { Fails = fails };
            return problem.Run(new Training(problem, chosen)).Outcome!;
        }

        TrainingOutcome unhindered = Outcome(_ => false, settings);
        Assert.Empty(unhindered.Rejected);

        TrainingOutcome next = Outcome(genome => genome.SequenceEqual(unhindered.Champion), settings);
        Assert.Equal(unhindered.Champion, Assert.Single(next.Rejected).Candidate.Genome);
        Assert.Equal(unhindered.RunnersUp[0].Genome, next.Champion);
        Assert.Equal(unhindered.RunnersUp.Skip(1).Select(other => other.Genome), next.RunnersUp.Select(other => other.Genome));

        // The last to be tried is the ordinary search's champion, which stays even if it fails too.
        TrainingOutcome last = Outcome(_ => true, settings);
        Assert.Equal(Outcome(_ => false, Short).Champion, last.Champion);
        Assert.True(last.Rejected.Count > 1);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Any_workers_order_of_answers_and_resumptions_give_the_bytes_of_one_thread(bool hasRegions) => Gen.Int.Check(4, seed =>
    {
        var problem = new TestProblem(Rastrigin, 2, noise: 0.1) { MaxLevel = 1, Regions = hasRegions ? new WideRegions() : null };
        SearchSettings settings = Short with { Seed = (ulong)seed, Budget = 500_000 };
        Training alone = problem.Run(new Training(problem, settings));

        var random = new Random(seed);
        var training = new Training(problem, settings);
        (int Whole, int MostAtOnce) seen = (0, 0);
        while (training.Outcome is null)
        {
            // The first time makes stints go whole, and the second a generation at a time.
            if (random.Next(20) == 0) training.Capacity = new Capacity(random.Next(1, 6), random.Next(2) == 0 ? 1e-9 : 1, TimeLimit: 600);
            if (random.Next(50) == 0)
                training = Training.Load(problem, settings, new BinaryReader(new MemoryStream(TrainingTests.Saved(training))));
            IReadOnlyList<Round> rounds = training.AskAll();
            if (training.Account()) continue;

            Round round = rounds[random.Next(rounds.Count)];
            seen = (seen.Whole + (Stints.JobIn(round.Workload.Objective) is null ? 0 : 1), Math.Max(seen.MostAtOnce, rounds.Count));
            training.Tell(round, problem.Answer(round));
        }

        Assert.Equal(TrainingTests.Saved(alone), TrainingTests.Saved(training));
        Assert.Equal(alone.Outcome!.Champion, training.Outcome.Champion);
        Assert.True(seen is { Whole: > 3, MostAtOnce: > 1 }, $"{seen}");
    });

    [Fact]
    public void A_wide_cluster_gets_work_for_all_its_threads_before_any_stint_has_ended()
    {
        var problem = new TestProblem(Rastrigin, 2) { Regions = new WideRegions() };
        Training training = problem.Run(new Training(problem, Short with { Budget = 1_000_000_000 }), until: Short.Generations + 1);
        training.Capacity = new Capacity(Threads: 1000, SecondsForEffort: 1e-6, TimeLimit: 600);

        IReadOnlyList<Round> rounds = training.AskAll();

        Assert.InRange(rounds.Sum(round => round.Count), 2000, 4000);
        Assert.Equal(rounds, training.AskAll(), ReferenceEqualityComparer.Instance);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_parents_of_a_genetic_resident_fit_the_answer_to_a_whole_stint(bool hasRegions)
    {
        var problem = new TestProblem(TestProblem.Rosenbrock, 200) { Regions = hasRegions ? new WideRegions() : null };
        SearchSettings settings = Short with { Algorithm = Algorithm.Genetic, FirstPopulation = hasRegions ? null : 200, Budget = 30_000 };
        Training spread = problem.Run(new Training(problem, settings));

        Training whole = problem.Run(new Training(problem, settings) { Capacity = new Capacity(Threads: 1, 1e-9, TimeLimit: 600) });

        Assert.True(whole.Snapshot().Begun > 0);
        Assert.Equal(TrainingTests.Saved(spread), TrainingTests.Saved(whole));
    }

    [Theory]
    [InlineData(1, 1e-9, 1)]
    [InlineData(1, 1e-2, 1)]
    [InlineData(2, 1e-9, 2)]
    [InlineData(4, 1e-2, 1)]
    public void While_the_resident_works_alone_only_spare_threads_work_ahead(int threads, double secondsForScore, int islands)
    {
        var problem = new TestProblem(TestProblem.Rosenbrock, 4);
        Training training = problem.Run(new Training(problem, new SearchSettings { Budget = 10_000_000 }.LeftToBudget()), until: 2);
        training.Capacity = new Capacity(threads, secondsForScore, TimeLimit: 600);

        for (int step = 0; step < 100; step++)
        {
            IReadOnlyList<Round> rounds = training.AskAll();
            if (training.Account()) continue;
            Assert.Equal(islands, rounds.Count);
            if (training.Generation > 10) break;

            // The resident's stints are the shortest.
            Round ofResident = rounds.MinBy(round => round.Workload.Cost)!;
            training.Tell(ofResident, problem.Answer(ofResident));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_start_that_still_improves_is_not_cut_off(ulong seed)
    {
        var problem = new TestProblem(TestProblem.Rosenbrock, 20);
        Assert.InRange(problem.Minimise(new SearchSettings { Seed = seed, Mutation = 0.5, Budget = 50_000 }.LeftToBudget()), 0, 1e-8);
    }

    [Fact]
    public void A_sum_of_one_term_for_each_parameter_is_solved_one_parameter_at_a_time()
    {
        // This has 10^20 local optima, and CMA-ES alone needs some hundred thousand scores for it.
        var problem = new TestProblem(x => Rastrigin([.. x.Select((xi, i) => xi - 0.17 * i)]), 20);
        Assert.InRange(problem.Minimise(new SearchSettings { Mutation = 2, Budget = 30_000 }.LeftToBudget()), 0, 1e-8);
    }

    [Fact]
    public void Parameters_that_interact_end_the_search_by_coordinates_within_a_few_generations()
    {
        var problem = new TestProblem(x => Math.Pow(x.Sum(), 2) + 0.01 * TestProblem.Sphere(x), 10);
        Training training = problem.Run(new Training(problem, new SearchSettings { Mutation = 2, Budget = 12_000 }.LeftToBudget()));
        Assert.InRange(training.Snapshot().Starts[1].Generations, 2, 5);
    }

    private static double Rastrigin(double[] x) => x.Sum(xi => xi * xi + 10 * (1 - Math.Cos(2 * Math.PI * xi)));

    private sealed class WideRegions : IStartRegions
    {
        public StartRegion Draw(SearchSpace space, ulong key) => new(space.Start, space.Scales, LeastMutation: 0.5, MostMutation: 2);
    }
}
