using CsCheck;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Tests;

/// <summary>What a training promises, whatever its algorithm.</summary>
public sealed class TrainingTests
{
    public static TheoryData<Algorithm> Algorithms => [.. Enum.GetValues<Algorithm>()];

    [Fact]
    public void Saving_anywhere_and_extending_equals_running_straight() =>
        Gen.Select(Gen.Enum<Algorithm>(), Gen.OneOf(2, 5, 301), Gen.Int[1, 39], Gen.Int[0, 20], Gen.ULong).Check(
            60,
            sample =>
            {
                var (algorithm, dimension, stop, leadingGenerations, seed) = sample;
                double[] ones = [.. Enumerable.Repeat(1.0, dimension)];
                var space = new SearchSpace(ones, ones, 2, leadingGenerations);
                var problem = new TestProblem(TestProblem.Sphere, dimension, noise: 1) { MaxLevel = 3, Space = space };
                var settings = new SearchSettings { Algorithm = algorithm, Seed = seed, Population = 12, Generations = 40 };
                Training straight = problem.Run(new Training(problem, settings));
                byte[] saved = Saved(problem.Run(new Training(problem, settings with { Generations = stop })));
                Training extended = problem.Run(Training.Load(problem, settings, new BinaryReader(new MemoryStream(saved))));

                Assert.Equal(Saved(straight), Saved(extended));
                Assert.Equal(straight.Outcome!.Champion, extended.Outcome!.Champion);
                Assert.Equal(straight.Outcome.Validation, extended.Outcome.Validation);
                Assert.Equal(straight.Outcome.Cost, extended.Outcome.Cost);
            });

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Generations_in_which_everything_diverges_do_not_poison_the_search(Algorithm algorithm)
    {
        var problem = new TestProblem(TestProblem.Sphere, 3);
        var training = new Training(problem, new SearchSettings { Algorithm = algorithm });
        while (training.Ask() is { } round)
        {
            double[] answer = problem.Answer(round);
            bool spoilt = training.Generation is 0 or 7 or 8 or 30;
            for (int i = 0; i < round.Count && spoilt; i++)
                new Tally(i % 2 == 0 ? double.NaN : double.PositiveInfinity, 0, 0, 1).Write(answer, i);
            training.Tell(answer);
        }

        Assert.True(training.History[7] is { Diverged: 50, Best: double.NaN });
        Assert.InRange(TestProblem.Sphere(training.Outcome!.Champion), 0, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void A_search_that_starts_where_everything_diverges_finds_its_way_out(Algorithm algorithm) => Assert.InRange(
        new TestProblem(x => x[0] < 0 ? double.NaN : Math.Abs(x[0] - 1), 1).Minimise(new SearchSettings { Algorithm = algorithm }), 0,
            1e-3);

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Long_after_convergence_or_on_a_flat_or_endless_slope_genomes_stay_finite(Algorithm algorithm)
    {
        Func<double[], double>[] losses = [TestProblem.Sphere, _ => 0, x => x[0], _ => double.NaN];
        foreach (TestProblem problem in losses.Select(loss => new TestProblem(loss, 3)))
        {
            Training training =
                problem.Run(new Training(problem, new SearchSettings { Algorithm = algorithm, Population = 30, Generations = 3000 }));
            Assert.All(training.Outcome!.Champion, gene => Assert.True(double.IsFinite(gene)));
        }
    }

    [Theory]
    [MemberData(nameof(Algorithms))]
    public void Every_round_has_fresh_noise_and_the_incumbents_score_is_not_lucky(Algorithm algorithm)
    {
        var problem = new TestProblem(_ => 0, 2, noise: 1);
        var training = new Training(problem, new SearchSettings { Algorithm = algorithm, Generations = 400 });
        HashSet<ulong> keys = [];
        while (training.Ask() is { } round)
        {
            Assert.True(keys.Add(round.Key));
            training.Tell(problem.Answer(round));
        }

        Assert.Equal(0, training.History.Average(record => record.Incumbent), 0.2);
        Assert.Equal(2.25, training.History.Average(record => record.Best), 0.1);
    }

    [Fact]
    public void The_papers_algorithm_keeps_the_best_unchanged_and_mutates_every_parameter_of_the_rest()
    {
        var problem = new TestProblem(TestProblem.Sphere, 100);
        var training = new Training(problem, new SearchSettings { Algorithm = Algorithm.Genetic, Adapt = false });
        double[][] best = [.. problem.Run(training, until: 3).Ask()!.Genomes.Chunk(100).OrderBy(TestProblem.Sphere).Take(5)];
        double[][] next = [.. problem.Run(training, until: 4).Ask()!.Genomes.Chunk(100)];

        Assert.Equal(best, next[..5]);
        double[] mutations = [.. next.Index().Skip(5).SelectMany(child => child.Item.Zip(best[child.Index % 5], (a, b) => a - b))];
        Assert.DoesNotContain(0, mutations);
        Assert.Equal(0.02, Math.Sqrt(mutations.Average(step => step * step)), 0.001);
    }

    [Fact]
    public void The_state_of_another_search_is_refused()
    {
        var problem = new TestProblem(TestProblem.Sphere, 3);
        using var reader = new BinaryReader(new MemoryStream(Saved(new Training(problem, new SearchSettings()))));
        Assert.Throws<InvalidDataException>(() => Training.Load(new TestProblem(TestProblem.Sphere, 4), new SearchSettings(), reader));
    }

    internal static byte[] Saved(Training training)
    {
        using var stream = new MemoryStream();
        training.Save(new BinaryWriter(stream));
        return stream.ToArray();
    }
}
