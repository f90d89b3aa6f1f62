using CsCheck;
using Demon.Evolution.Rounds;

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

    [Fact]
    public void Several_rounds_are_out_at_once_and_each_stays_until_it_is_told()
    {
        var problem = new TestProblem(Rastrigin, 2);
        Training training = problem.Run(new Training(problem, Short with { Budget = 1_000_000 }), until: 20);
        IReadOnlyList<Round> before = training.AskAll();
        training.Tell(problem.Answer(before[0]));

        Assert.True(before.Count > 1);
        Assert.All(before.Skip(1), round => Assert.Contains(training.AskAll(), later => ReferenceEquals(later, round)));
    }

    private static double Rastrigin(double[] x) => x.Sum(xi => xi * xi + 10 * (1 - Math.Cos(2 * Math.PI * xi)));
}
