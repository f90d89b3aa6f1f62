using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Benchmarks.Kernel;

/// <summary>
/// What a second thread gains in a training, each in a new process. The argument is a preset, by default <c>position</c>.
/// </summary>
internal static class JobBenchmark
{
    private const int Repeats = 9;

    public static async Task RunAsync(string[] arguments)
    {
        using var temporary = new TemporaryFolder();
        if (arguments is [var name, var threads])
            Console.Write(JsonSerializer.Serialize(await TrainAsync(name, int.Parse(threads, CultureInfo.InvariantCulture), temporary)));
        else await ReportAsync(arguments.FirstOrDefault("position"), temporary);
    }

    private static async Task ReportAsync(string preset, TemporaryFolder temporary)
    {
        var experiment = PowerExperiment.Load(preset);
        var kernel = new KernelSpeed(experiment.Apparatus, experiment.Shape, KernelSpeed.Batch);
        double kernelAlone = KernelSpeed.Median(Enumerable.Range(0, 5 * Repeats).Select(_ => kernel.Measure(1) / kernel.Measure(2)));

        List<(Sample One, Sample Two)> repeats = [];
        while (repeats.Count < Repeats) repeats.Add((await SampleAsync(preset, "1", temporary), await SampleAsync(preset, "2", temporary)));
        double OnTwo(Func<Sample, double> figure) => KernelSpeed.Median(repeats.Select(repeat => figure(repeat.Two)));
        double SpeedUp(Func<Sample, double> seconds) =>
            KernelSpeed.Median(repeats.Select(repeat => seconds(repeat.One) / seconds(repeat.Two)));

        Console.WriteLine($"{preset} on two threads against one, median of {Repeats}");
        Console.WriteLine($"  {SpeedUp(sample => sample.Command):0.00} x: the whole command, of {OnTwo(sample => sample.Command):0.00} s");
        Console.WriteLine($"  {SpeedUp(sample => sample.Command - sample.ShortCommand):0.00} x: the command, less one of one generation");
        Console.WriteLine($"  {SpeedUp(sample => sample.Inside.Seconds):0.00} x: first generation to last, inside the benchmark's process");
        Console.WriteLine($"  {kernelAlone:0.00} x: the kernel alone");
        Console.WriteLine($"  {OnTwo(sample => sample.Inside.Share):0.0%} of the search is in the kernel");
    }

    private static async Task<Sample> SampleAsync(string preset, string threads, TemporaryFolder temporary)
    {
        async Task<double> SecondsAsync(params string[] options)
        {
            string folder = temporary[Path.GetRandomFileName()];
            var clock = Stopwatch.StartNew();
            await Subprocess.DemonAsync(["train", preset, "--threads", threads, "--no-report", "--out", folder, .. options]);
            return clock.Elapsed.TotalSeconds;
        }

        Timing inside = JsonSerializer.Deserialize<Timing>(await Subprocess.BenchmarkAsync(["job", preset, threads]))!;
        return new Sample(inside, Command: await SecondsAsync(), ShortCommand: await SecondsAsync("--set", "search.generations=1"));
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

    private sealed record Sample(Timing Inside, double Command, double ShortCommand);
}
