using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Power;
using Demon.Experiments.Scenarios;

namespace Demon.Benchmarks.Kernel;

/// <summary>
/// Whole trainings, each in a new process: the kernel's share, the gain from a second thread, wall time and memory. Needs GNU time.
/// </summary>
internal static class JobBenchmark
{
    private const int Repeats = 5;

    public static async Task RunAsync(string[] arguments)
    {
        using var temporary = new TemporaryFolder();
        if (arguments is [var name, var threads])
            Console.Write(JsonSerializer.Serialize(await TrainAsync(name, int.Parse(threads, CultureInfo.InvariantCulture), temporary)));
        else await ReportAsync(temporary);
    }

    private static async Task ReportAsync(TemporaryFolder temporary)
    {
        Console.WriteLine($"Medians of {Repeats}. Share and speed-up are between the first generation and the last.");
        foreach (string preset in (string[])["velocity", "position"])
        {
            var experiment = PowerExperiment.Load(preset);
            var kernel = new KernelSpeed(experiment.Apparatus, experiment.Shape, KernelSpeed.Batch);
            double alone = KernelSpeed.Median(Enumerable.Range(0, 5 * Repeats).Select(_ => kernel.Measure(1) / kernel.Measure(2)));
            async Task<Timing> Timed(string threads) =>
                JsonSerializer.Deserialize<Timing>(await Subprocess.DotnetAsync("Demon.Benchmarks", ["job", preset, threads]))!;
            List<(Timing One, Timing Two, double[] Command)> runs = [];
            for (int repeat = 0; repeat < Repeats; repeat++)
                runs.Add((await Timed("1"), await Timed("2"), await CommandAsync(preset, temporary)));
            Console.WriteLine(
                $"{preset,-9} two threads: {KernelSpeed.Median(runs.Select(run => run.Two.Share)):0.0%} in the kernel, " +
                $"{KernelSpeed.Median(runs.Select(run => run.One.Seconds / run.Two.Seconds)):0.00} x one thread " +
                $"(the kernel alone {alone:0.00} x), " +
                $"search {KernelSpeed.Median(runs.Select(run => run.Two.Seconds)):0.00} s; " +
                $"whole command {KernelSpeed.Median(runs.Select(run => run.Command[0])):0.00} s, " +
                $"{runs.Max(run => run.Command[1]):0} MB at most");
        }
    }

    /// <returns>Seconds, and the most megabytes resident.</returns>
    private static async Task<double[]> CommandAsync(string preset, TemporaryFolder temporary)
    {
        string folder = temporary[Path.GetRandomFileName()];
        (_, double seconds, double megabytes) = await Subprocess.TimedDemonAsync("train", preset, "--threads", "2", "--out", folder);
        return [seconds, megabytes];
    }

    private static async Task<Timing> TrainAsync(string preset, int threads, TemporaryFolder temporary)
    {
        var experiment = PowerExperiment.Load(preset);
        await using ComputePool pool = await ComputePool.StartAsync(
            new ComputePoolOptions(threads), ScenarioTable.BuildEvaluator, () =>
                ScenarioTable.Probe, Serilog.Core.Logger.None, CancellationToken.None);
        var clock = Stopwatch.StartNew();
        List<(TimeSpan Wall, TimeSpan Kernel)> marks = [];
        var callbacks = new TrainingCallbacks(_ => marks.Add((clock.Elapsed, pool.EvaluatorTime)));
        await pool.TrainAsync(new Training(experiment.Problem(), experiment.Search), new CheckpointStore(temporary.Root, preset),
            callbacks, CancellationToken.None);
        TimeSpan wall = marks[^1].Wall - marks[0].Wall;
        return new Timing(wall.TotalSeconds, (marks[^1].Kernel - marks[0].Kernel) / (threads * wall));
    }

    private sealed record Timing(double Seconds, double Share);
}
