using Demon.Evolution.Rounds;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems;
using Demon.Systems.Scoring;

namespace Demon.Features.Tests.Systems;

public sealed class SystemBytesTests
{
    private const string Mixed = """
        task = { duration = 2, steps = 6, require = ["rate(y) >= variance(x)", "average(s*x) = 0.3"] }
        potential.energy = "(x - L)^2/2 + sin(y)*tanh(x)"
        controls = { L = { start = 0, end = 1, max_rate = 2 }, hot = { start = 1, min = 0.5, max = 3 } }
        oscillator.quality = 1
        feedback = { interval = 0.2, delay = 0.5, position_noise = 0.1 }
        simulation = { trajectories = 128, events = 1024, burn_in = 6 }
        search = { trajectories = 64, events = 1024 }

        [coordinates]
        x = { temperature = "hot", force = "s" }
        s = { flips = "1 + s*tanh(x)/2" }
        y = { mass = 0, period = 6.283185307179586, force = 1 }
        """;

    [Theory]
    [InlineData("task.kind=timed")]
    [InlineData("task.kind=timed", "protocol.kind=network", "task.minimise=failure", "task.success=x*initial(x) > 0", "task.rest=0.5")]
    [InlineData("task.kind=cycle", "task.minimise=variance(work)")]
    [InlineData("task.kind=steady", "protocol.rules.L=L + g*max(x - L, y[-1] - 5)", "protocol.rules.hot=2 + s", "protocol.free.g=0.3")]
    [InlineData("task.kind=steady", "task.maximise=rate(y)/average(hot)")]
    public void Scores_and_measurements_depend_neither_on_the_vector_width_nor_on_the_other_genomes(params string[] settings)
    {
        PotentialExperiment experiment = Tasks.Read(Mixed, settings);
        PotentialProblem problem = experiment.Problem();
        var random = new Random(1);
        double[] Mutant() => [.. problem.Space.Start.Select((value, i) => value + 0.02 * problem.Space.Scales[i] * random.NextDouble())];
        double[][] genomes = [problem.Space.Start, Mutant(), Mutant()];

        foreach (Workload workload in new[] { problem.Scoring(0), problem.Validation(genomes[0]) })
        {
            Assert.True(experiment.Scenario.TryGetJob(workload.Objective, out string? job));
            double[] Answers(int bits, params double[][] some) =>
                Round.Of(workload, some, key: 1).Evaluate(PotentialJob.Parse(job).Evaluator(bits));

            double[] together = Answers(VectorWidth.WidestBits, genomes);
            Assert.All(together, answer => Assert.True(double.IsFinite(answer)));
            Assert.NotEqual(together[..workload.Width], together[^workload.Width..]);
            Assert.Equal(together[workload.Width..], Answers(128, genomes[1..]));
            Assert.Equal(together[^workload.Width..], Answers(256, genomes[2]));
        }
    }
}
