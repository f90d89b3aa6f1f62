using Demon.Cluster.Hosting;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Benchmarks.Cluster;

/// <summary>How long the coordinator takes from the last result of a generation until it can hand out the first job of the next.</summary>
internal sealed class Breeding(int dimension) : IProblem
{
    private const int Generations = 7;

    public SearchSpace Space { get; } = new(new double[dimension], [.. Enumerable.Repeat(1.0, dimension)]);

    public int MaxLevel => 0;

    public static Task RunAsync()
    {
        foreach (Algorithm algorithm in Enum.GetValues<Algorithm>())
        {
            Measure(algorithm, dimension: 300, population: 10_000);
            Measure(algorithm, dimension: 80, population: 100_000);
        }

        return Task.CompletedTask;
    }

    public Workload Scoring(int level) => new("nothing", Segments: 1, Tally.Width);

    public Workload Selection(int level) => Scoring(level);

    public Workload Validation(double[] champion) => Scoring(0);

    private static void Measure(Algorithm algorithm, int dimension, int population)
    {
        var training = new Training(new Breeding(dimension), new SearchSettings { Algorithm = algorithm, Population = population });
        var random = new Random(1);
        List<double> wall = [];
        List<double> processor = [];
        for (int generation = 0; generation < Generations; generation++)
        {
            double[] answer = [.. Enumerable.Range(0, population * Tally.Width).Select(_ => random.NextDouble())];
            double start = ProcessClock.Wall;
            TimeSpan used = Environment.CpuUsage.TotalTime;
            training.Tell(answer);
            training.Ask();
            wall.Add(ProcessClock.Wall - start);
            processor.Add((Environment.CpuUsage.TotalTime - used).TotalSeconds);
        }

        Console.WriteLine(
            $"{algorithm}, {dimension} parameters, population {population:N0}: the cluster waits {Testbed.Median(wall):F3} s, " +
            $"in which the coordinator uses {Testbed.Median(processor):F3} s of processor time on {Environment.ProcessorCount} cores; " +
            $"the recipe is {training.Ask()!.Population.Recipe!.Length / 1e3:F0} kB");
    }
}
