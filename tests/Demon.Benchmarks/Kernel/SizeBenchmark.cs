using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Benchmarks.Kernel;

/// <summary>What an event costs a search, whose genomes share their noise, for protocols of several kinds and sizes.</summary>
internal static class SizeBenchmark
{
    private const int BestOf = 5;

    private static readonly string[][] Experiments =
    [
        ["linear"],
        ["threshold"],
        ["velocity"],
        ["velocity", "feedback.delay=0.5", "feedback.velocity_noise=0.1", "feedback.travel=3"],
        ["velocity", "protocol.hidden=[16,16]"],
        ["velocity", "protocol.hidden=[32,32]"],
        ["velocity", "protocol.hidden=[64,64]"],
        ["paper-velocity"],
    ];

    public static Task RunAsync(string[] arguments)
    {
        Console.WriteLine($"ns an event on one thread, in batches of {KernelSpeed.Batch} genomes; the best of {BestOf}");
        foreach (string[] words in Experiments)
        {
            var experiment = PowerExperiment.Load(words[0], words[1..]);
            var watch = new KernelSpeed(experiment.Apparatus, experiment.Shape, KernelSpeed.Batch);
            double time = Enumerable.Range(0, BestOf).Min(_ => watch.Measure());
            Console.WriteLine($"{time,7:0.00}  {experiment.ParameterCount,5} parameters  {string.Join(' ', words)}");
        }

        return Task.CompletedTask;
    }
}
