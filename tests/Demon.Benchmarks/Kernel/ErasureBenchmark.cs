using System.Diagnostics;
using System.Globalization;
using Demon.Experiments.Scenarios;
using Demon.Physics.Kernel;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems;
using Demon.Systems.Kernel;
using Demon.Systems.Model;
using Demon.Systems.Scoring;
using MathNet.Numerics.Statistics;

namespace Demon.Benchmarks.Kernel;

/// <summary>
/// The erasure formula beside erasure.cpp, on one thread, in interleaved repeats; and its memory. Needs g++ and GNU time.
/// </summary>
internal static class ErasureBenchmark
{
    private const int Repeats = 7;

    // As in the C++.
    private const int BestOf = 40;
    private const int Schedules = 32;

    public static async Task RunAsync(string[] arguments)
    {
        using var temporary = new TemporaryFolder();
        string table = temporary["plain.txt"];
        await File.WriteAllLinesAsync(table, Enumerable.Range(0, 200).Select(step => PlainSchedule((step + 0.5) / 200)));
        var experiment = (PotentialExperiment)Experiment.Load("erasure", $"protocol.table='{table}'");

        bool avx2 = arguments is ["avx2"];
        string architecture = avx2 ? "-march=haswell" : "-march=native";
        string source = Path.Combine(AppContext.BaseDirectory, "erasure.cpp");
        await Subprocess.RunAsync("g++", ["-O3", architecture, source, "-o", temporary["erasure"]]);
        Console.WriteLine($"\n{VectorWidth.WidestBits}-bit vectors beside g++ -O3 {architecture}: ns a step, median of {Repeats}");
        await CompareAsync(experiment, temporary["erasure"]);
        if (arguments.Length > 0) return;

        if (VectorWidth.WidestBits == 512)
            Console.Write(await Subprocess.BenchmarkAsync(["erasure", "avx2"], ("DOTNET_EnableAVX512", "0")));
        Console.WriteLine("\nPeak memory of demon evaluate");
        foreach (string trajectories in (string[])["1e5", "1e6", "1e7"])
        {
            (_, double seconds, double megabytes) = await Subprocess.TimedDemonAsync(
                "evaluate", "erasure", "--set", $"protocol.table='{table}'", "--set", $"simulation.trajectories={trajectories}");
            Console.WriteLine($"  {trajectories} trajectories  {megabytes,6:0} MB {seconds,7:0.0} s");
        }
    }

    private static string PlainSchedule(double share) =>
        share < 0.5 ? FormattableString.Invariant($"0 {5 - 10 * share}") : FormattableString.Invariant($"10 {10 * share - 5}");

    private static async Task CompareAsync(PotentialExperiment experiment, string native)
    {
        PotentialTask task = experiment.Task;
        var dynamics = new Dynamics(task);
        TimeGrid fine = experiment.Grid.Refined(experiment.Simulation.Refinement);
        double[] sums = new double[Sample.Width];
        var plan = SamplingPlan.Timed(task, experiment.Grid, trajectories: 16_384);
        var measured = new PotentialJob(task, experiment.Shape, fine, plan) { FreeEnergyChange = experiment.Potential.FreeEnergyChange };
        void Measure(int groups)
        {
            using var noise = new Sampler(key: 1, dynamics.Bits);
            using var batch =
                TrajectoryBatch.Create(dynamics, experiment.Shape, fine, experiment.Parameters, noise, CancellationToken.None);
            for (int group = 0; group < groups; group++) task.Kind.Measure(measured, batch, new Sample(sums));
        }

        // A whole job of a search, with the tabulating of its schedules, the soft failures and their weights, which the C++ leaves out.
        var job = new PotentialJob(task, experiment.Shape, experiment.Grid, plan) { Softness = new(0.5, 1) };
        var evaluator = new PotentialScorer(job);
        double[] genomes = [.. Enumerable.Repeat(experiment.Parameters!, Schedules).SelectMany(genome => genome)];
        double[] scores = new double[Schedules * job.ToWorkload().Width];

        List<(string Name, double Nanoseconds)> samples = [];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            foreach (string line in (await Subprocess.RunAsync(native, [])).Split('\n', StringSplitOptions.RemoveEmptyEntries))
            {
                string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
                samples.Add((words[0], double.Parse(words[1], CultureInfo.InvariantCulture)));
            }

            samples.Add(("measurement", Best(() => Measure(groups: 24)) / (24 * Ensemble.Lanes * fine.Length(task))));
            double search = Best(() => evaluator.Evaluate(genomes, noise: 1, scores, CancellationToken.None), tries: 4);
            samples.Add(("search", search / (Schedules * plan.Groups * Ensemble.Lanes * experiment.Grid.Length(task))));
        }

        double Median(string name) => samples.Where(sample => sample.Name == name).Select(sample => sample.Nanoseconds).Median();
        foreach (string name in (string[])["fused", "buffered", "batch"]) Console.WriteLine($"  C++, {name,-18}{Median(name),7:0.000}");
        double faster = Math.Min(Median("fused"), Median("buffered"));
        Console.WriteLine(
            $"  formula, measurement   {Median("measurement"),7:0.000}   {faster / Median("measurement"):0.00} x the faster C++");
        Console.WriteLine(
            $"  formula, search        {Median("search"),7:0.000}   {Median("batch") / Median("search"):0.00} x the C++ batch");
    }

    private static double Best(Action run, int tries = BestOf) => Enumerable.Range(0, tries).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        run();
        return Stopwatch.GetElapsedTime(start).TotalNanoseconds;
    });
}
