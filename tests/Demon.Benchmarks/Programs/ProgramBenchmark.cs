using System.Globalization;
using System.Text.Json;
using Demon.Benchmarks.Cluster;

namespace Demon.Benchmarks.Programs;

/// <summary>What a [program] costs beyond its own time, how busy it keeps 16 threads, and its search for integers. It needs cc.</summary>
internal sealed class ProgramBenchmark(TemporaryFolder folder)
{
    private const int Repeats = 3;

    private int runs;

    /// <param name="arguments">Any of overhead, threads and integers; by default all.</param>
    public static async Task RunAsync(string[] arguments)
    {
        using var folder = new TemporaryFolder();
        string source = Path.Combine(AppContext.BaseDirectory, "Programs", "objectives.c");
        await Subprocess.RunAsync("cc", ["-O2", "-o", folder["objectives"], source, "-lm"]);
        var benchmark = new ProgramBenchmark(folder);
        bool Wants(string part) => arguments.Length == 0 || arguments.Contains(part);
        if (Wants("overhead")) await benchmark.OverheadAsync();
        if (Wants("threads")) await benchmark.ThreadsAsync();
        if (Wants("integers")) await benchmark.IntegersAsync();
    }

    private static string Box(int size) => $"x = {{ size = {size}, start = 3, min = -5, max = 5 }}";

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    /// <summary>The time of a whole training on one thread, the search and its files included, for each evaluation.</summary>
    private async Task OverheadAsync()
    {
        async Task<double> EachAsync(string mode, int budget)
        {
            List<double> times = [];
            for (int i = 0; i < Repeats; i++)
            {
                (double seconds, double[][] rows) = await TrainAsync("\"waves\"", mode, Box(5), $"budget = {budget}", threads: 1);
                times.Add(seconds / rows.Length);
            }

            return Testbed.Median(times);
        }

        Console.WriteLine($"lines: {1e6 * await EachAsync("lines", 200_000):0.0} us for each evaluation");
        double start = Number(await Subprocess.RunAsync(folder["objectives"], ["start", "3000"]));
        double once = await EachAsync("once", 5000);
        Console.WriteLine($"once: {1e3 * (once - start):0.00} ms for each evaluation, beyond the program's start of {1e3 * start:0.00} ms");
    }

    private async Task ThreadsAsync()
    {
        const int Threads = 16;
        (int Size, string Search)[] cases =
        [
            (2, "budget = 5000"), (2, "budget = 40000"), (5, "budget = 100000"), (10, "budget = 100000"), (10, "budget = 5000"),
            (10, "budget = 5000\npopulation = 33"), (10, "budget = 5000\npopulation = 129"),
        ];
        foreach ((int size, string search) in cases)
        {
            (double seconds, double[][] rows) = await TrainAsync("\"sleep\", \"0.005\"", "lines", Box(size), search, Threads);
            double useful = rows.Sum(row => row[1]) / (Threads * seconds);
            string name = $"{size} parameters, {search.ReplaceLineEndings(", ")}";
            Console.WriteLine($"{name}: {useful:P0} of {Threads} threads' time is useful, for {seconds:0.0} s");
        }
    }

    private async Task IntegersAsync()
    {
        static string Line(int i) => $"x{i} = {{ step = 2, {(i % 2 == 1 ? "start = 3, type = \"integer\"" : "start = 3.14")} }}";
        string parameters = string.Join('\n', Enumerable.Range(0, 20).Select(Line));
        foreach (string length in (string[])["generations = 1260", "budget = 13900"])
        {
            List<string> calls = [];
            for (int seed = 1; seed <= 5; seed++)
            {
                (_, double[][] rows) =
                    await TrainAsync("\"ellipsoid\"", "lines", parameters, $"population = 11\n{length}", threads: 1, seed);
                calls.Add(Array.FindIndex(rows, row => row[0] < 1e-8) is >= 0 and var first ? $"{first + 1}" : "never");
            }

            Console.WriteLine($"mixed-integer ellipsoid, {length}: below 1e-8 after {string.Join(", ", calls)} calls");
        }
    }

    /// <returns>The seconds of the training, and the score and the seconds of each evaluation.</returns>
    private async Task<(double Seconds, double[][] Rows)> TrainAsync(
        string arguments, string mode, string parameters, string search, int threads, int seed = 1)
    {
        string file = folder.Write(
            "model.toml",
            $"""
            seed = {seed}
            [program]
            command = ["./objectives", {arguments}]
            mode = "{mode}"
            outputs = ["score", "seconds"]
            [parameters]
            {parameters}
            [search]
            {search}
            """);
        string run = folder[$"run-{++runs}"];
        await Subprocess.DemonAsync(["train", file, "--out", run, "--threads", $"{threads}", "--no-report"]);
        using var result = JsonDocument.Parse(await File.ReadAllTextAsync(Path.Combine(run, "result.json")));
        IEnumerable<string> rows = File.ReadLines(Path.Combine(run, "evaluations.csv")).Skip(1);
        double seconds = result.RootElement.GetProperty("seconds").GetDouble();
        return (seconds, [.. rows.Select(row => Array.ConvertAll(row.Split(',')[^3..^1], Number))]);
    }
}
