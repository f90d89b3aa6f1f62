using System.Diagnostics;
using System.Globalization;
using Demon.Physics.Kernel.Vectors;
using Demon.Trap.Scoring;

namespace Demon.Benchmarks.Kernel;

/// <summary>
/// <c>demon evaluate</c> on one thread, timed from outside, beside baselines.cpp in interleaved repeats. Needs g++. The argument is the
/// number of repeats.
/// </summary>
internal static class KernelBenchmark
{
    // The time of so short a command is that of starting it.
    private const long FewEvents = 100_000;

    private static readonly Network[] Networks =
    [
        new("default network", "tuned-default", Events: 600_000_000, ["velocity"]),
        new("authors' network", "tuned-paper", Events: 200_000_000,
            ["paper-velocity", "--set", "search.generations=10", "--set", "search.events=8000", "--set", "search.fitness=heat"]),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        int repeats = arguments is [var count] ? int.Parse(count, CultureInfo.InvariantCulture) : 5;
        using var temporary = new TemporaryFolder();
        foreach (Network network in Networks)
        {
            await Subprocess.DemonAsync(["train", .. network.Training, "--no-report", "--out", temporary[network.Rival]]);
        }

        await CompareAsync($"{VectorWidth.WidestBits}-bit vectors", "-march=native", environment: [], repeats, temporary);
        if (VectorWidth.WidestBits == 512)
            await CompareAsync("256-bit vectors", "-march=haswell", [("DOTNET_EnableAVX512", "0")], repeats, temporary);
    }

    private static async Task CompareAsync(
        string width, string architecture, (string, string)[] environment, int repeats, TemporaryFolder temporary)
    {
        string native = temporary["baselines"];
        await Subprocess.RunAsync("g++", ["-O3", architecture, Path.Combine(AppContext.BaseDirectory, "baselines.cpp"), "-o", native]);
        List<(string Name, double Nanoseconds)> samples = [];
        for (int repeat = 0; repeat < repeats; repeat++)
        {
            samples.AddRange(await BaselinesAsync(native));
            foreach (Network network in Networks)
            {
                double start = await EvaluateAsync(temporary[network.Rival], FewEvents, environment);
                double whole = await EvaluateAsync(temporary[network.Rival], network.Events, environment);
                samples.Add((network.Name, (whole - start) / (network.Events - FewEvents)));
                samples.Add((network.WithStart, whole / network.Events));
            }
        }

        double Median(string name) => KernelSpeed.Median(samples.Where(sample => sample.Name == name).Select(sample => sample.Nanoseconds));
        Console.WriteLine($"\n{width} beside g++ -O3 {architecture}: ns for each measured event, median of {repeats}");
        Console.WriteLine($"  {"textbook-paper",-34}{Median("textbook-paper"),9:0.00}");
        foreach (Network network in Networks)
        {
            Console.WriteLine($"  {network.Rival,-34}{Median(network.Rival),9:0.00}");
            foreach (string name in (string[])[network.Name, network.WithStart])
            {
                Console.WriteLine($"  {name,-34}{Median(name),9:0.00}   {Median(network.Rival) / Median(name):0.00} x {network.Rival}");
            }
        }
    }

    private static async Task<IEnumerable<(string, double)>> BaselinesAsync(string program)
    {
        string output = await Subprocess.RunAsync(program, []);
        return output.Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Select(words => (words[0], double.Parse(words[1], CultureInfo.InvariantCulture)));
    }

    /// <returns>The nanoseconds of the whole process.</returns>
    private static async Task<double> EvaluateAsync(string run, long events, (string, string)[] environment)
    {
        var clock = Stopwatch.StartNew();
        await Subprocess.DemonAsync(["evaluate", run, "--threads", "1", "--set", $"simulation.events={events}"], environment);
        return clock.Elapsed.TotalNanoseconds;
    }

    private sealed record Network(string Name, string Rival, long Events, string[] Training)
    {
        public string WithStart => $"{Name}, with the start";
    }
}
