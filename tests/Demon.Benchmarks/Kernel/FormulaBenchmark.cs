using System.Diagnostics;
using System.Globalization;
using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems;
using Demon.Systems.Scoring;
using MathNet.Numerics.Statistics;

namespace Demon.Benchmarks.Kernel;

/// <summary>
/// Two systems typed as formulas beside their twins in C++, on one thread and in interleaved repeats; chains of coordinates; and the
/// memory of a measurement. Needs g++ and GNU time.
/// </summary>
internal static class FormulaBenchmark
{
    private const int Repeats = 7;

    // As in the C++.
    private const int Schedules = 32;

    private const string Memory = """
        task = { kind = "timed", duration = 2 }
        oscillator.dynamics = "overdamped"
        coordinates.y.friction = 2
        potential.energy = "(x - L)^2/2 + 3*(x - y)^2/2"
        controls.L = { start = 0, end = 4 }
        """;

    public static async Task RunAsync(string[] arguments)
    {
        using var temporary = new TemporaryFolder();
        string table = temporary["plain.txt"];
        await File.WriteAllLinesAsync(table, Enumerable.Range(0, 200).Select(step => PlainSchedule((step + 0.5) / 200)));
        string architecture = arguments is ["avx2"] ? "-march=haswell" : "-march=native";
        Console.WriteLine($"\n{VectorWidth.WidestBits}-bit vectors beside g++ -O3 {architecture}: ns a step, median of {Repeats}");
        Experiment erasure = Experiment.Load("erasure", $"protocol.table='{table}'");
        foreach ((string name, Experiment experiment) in new[] { ("erasure", erasure), ("memory", Read(Memory)) })
        {
            string source = Path.Combine(AppContext.BaseDirectory, $"{name}.cpp");
            await Subprocess.RunAsync("g++", ["-O3", architecture, source, "-o", temporary[name]]);
            await CompareAsync(name, (PotentialExperiment)experiment, temporary[name]);
        }

        if (arguments is ["avx2"]) return;
        Chains();
        if (arguments.Length > 0) return;

        if (VectorWidth.WidestBits == 512)
            Console.Write(await Subprocess.BenchmarkAsync(["formulas", "avx2"], ("DOTNET_EnableAVX512", "0")));
        Console.WriteLine("\nPeak memory of demon evaluate");
        foreach (string trajectories in (string[])["1e5", "1e6", "1e7", "1e8"])
        {
            (_, double seconds, double megabytes) = await Subprocess.TimedDemonAsync(
                "evaluate", "erasure", "--set", $"protocol.table='{table}'", "--set", $"simulation.trajectories={trajectories}");
            Console.WriteLine($"  {trajectories} trajectories  {megabytes,6:0} MB {seconds,7:0.0} s");
        }
    }

    private static PotentialExperiment Read(string toml) =>
        (PotentialExperiment)Experiment.Read(TomlSettings.Parse(toml, "benchmark.toml"), RawSettings.Empty);

    private static string PlainSchedule(double share) =>
        share < 0.5 ? FormattableString.Invariant($"0 {5 - 10 * share}") : FormattableString.Invariant($"10 {10 * share - 5}");

    private static async Task CompareAsync(string name, PotentialExperiment experiment, string native)
    {
        (Func<double> measurement, Func<double> search) = Timers(experiment);
        List<(string Name, double Nanoseconds)> samples = [];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            foreach (string line in (await Subprocess.RunAsync(native, [])).Split('\n', StringSplitOptions.RemoveEmptyEntries))
            {
                string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
                samples.Add((words[0], double.Parse(words[1], CultureInfo.InvariantCulture)));
            }

            samples.AddRange(("measurement", measurement()), ("search", search()));
        }

        double Median(string mode) => samples.Where(sample => sample.Name == mode).Select(sample => sample.Nanoseconds).Median();
        void Print(string mode, double rival) =>
            Console.WriteLine(
                $"  {name,-8}{mode,-12} formula {Median(mode):0.000}   C++ {rival:0.000}   {rival / Median(mode):0.00} x the C++");
        Print("measurement", Math.Min(Median("fused"), Median("buffered")));
        Print("search", Median("batch"));
    }

    /// <summary>A trap drags the first bead of a chain whose springs stiffen as they stretch. Each bead has a start of its own.</summary>
    private static void Chains()
    {
        Console.WriteLine("\nChains: ns a step for each coordinate");
        foreach (int length in (int[])[4, 16, 32])
        {
            IEnumerable<string> springs = Enumerable.Range(1, length - 1).Select(i => $"(x{i} - x{i + 1})^2/2 + (x{i} - x{i + 1})^4/20");
            (Func<double> measurement, Func<double> search) = Timers(Read($$"""
                task = { kind = "timed", duration = 2 }
                oscillator.dynamics = "overdamped"
                coordinates = { {{string.Join(", ", Enumerable.Range(1, length).Select(i => $"x{i}.start = 0"))}} }
                potential.energy = "(x1 - L)^2/2 + {{string.Join(" + ", springs)}}"
                controls.L = { start = 0, end = 4 }
                simulation.substeps = 2
                """));
            double Each(Func<double> timer) => Enumerable.Range(0, 3).Select(_ => timer()).Median() / length;
            Console.WriteLine($"  {length,2} coordinates   measurement {Each(measurement):0.000}   search {Each(search):0.000}");
        }
    }

    /// <summary>
    /// Each timer runs a segment of the product's own job, and gives the nanoseconds for a step. That includes what the C++ leaves out:
    /// tabulating the schedules, the error of the integrator, soft failures and their weights, and the sums for the error bars.
    /// </summary>
    private static (Func<double> Measurement, Func<double> Search) Timers(PotentialExperiment experiment)
    {
        PotentialProblem problem = experiment.Problem();
        double[] genome = problem.Space.Start;
        Func<double> Timer(Workload workload, int genomes, long length)
        {
            IEvaluator evaluator = ScenarioTable.BuildEvaluator(workload.Objective);
            double[] all = [.. Enumerable.Repeat(genome, genomes).SelectMany(own => own)];
            double[] results = new double[genomes * workload.Width];
            double steps = (double)genomes * workload.Cost / workload.Segments / experiment.Task.Steps * length;
            return () => Best(() => evaluator.Evaluate(all, noise: 1, results, CancellationToken.None)) / steps;
        }

        // A measurement runs each trajectory on both grids. A search is timed at the size at which it spends most.
        long coarse = experiment.Grid.Length(experiment.Task);
        long both = coarse + experiment.FineGrid.Length(experiment.Task);
        return (Timer(problem.Validation(genome), 1, both), Timer(problem.Scoring(problem.MaxLevel), Schedules, coarse));
    }

    private static double Best(Action run) => Enumerable.Range(0, 10).Min(_ =>
    {
        long start = Stopwatch.GetTimestamp();
        run();
        return Stopwatch.GetElapsedTime(start).TotalNanoseconds;
    });
}
