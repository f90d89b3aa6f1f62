using System.Diagnostics;
using Demon.Trap.Scoring;

namespace Demon.Benchmarks.Kernel;

/// <summary>
/// Short commands from start to end, in interleaved repeats. Each argument is a <c>demon</c> program, such as an installed tool, and the
/// others are compared with the first.
/// </summary>
internal static class CommandBenchmark
{
    private const int Repeats = 7;

    public static async Task RunAsync(string[] programs)
    {
        if (programs.Length == 0) throw new ArgumentException("Name at least one demon program.", nameof(programs));
        using var temporary = new TemporaryFolder();
        await CompareAsync(programs, "train velocity", () => ["train", "velocity", "--out", temporary[Path.GetRandomFileName()]]);
        await CompareAsync(programs, "evaluate linear", () => ["evaluate", "linear"]);
    }

    private static async Task CompareAsync(string[] programs, string name, Func<string[]> arguments)
    {
        List<double>[] seconds = [.. programs.Select(_ => new List<double>())];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            foreach ((int index, string program) in programs.Index())
            {
                var clock = Stopwatch.StartNew();
                await Subprocess.RunAsync(program, arguments());
                seconds[index].Add(clock.Elapsed.TotalSeconds);
            }
        }

        double[] medians = Array.ConvertAll(seconds, KernelSpeed.Median);
        Console.WriteLine($"demon {name}, median of {Repeats}");
        foreach ((string program, double median) in programs.Zip(medians))
        {
            Console.WriteLine($"{median,7:0.00} s  {median / medians[0]:0.00} of the first  {program}");
        }
    }
}
