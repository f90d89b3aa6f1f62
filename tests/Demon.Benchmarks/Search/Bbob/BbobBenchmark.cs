using System.Diagnostics;
using System.Globalization;
using System.Runtime.InteropServices;
using Demon.Cluster;
using Demon.Evolution;

namespace Demon.Benchmarks.Search.Bbob;

/// <summary>
/// A library's budget on the 24 noiseless BBOB functions, against pycma's restarts as <c>bbob-peer.py</c> recorded them. The figure is the
/// share of 51 targets reached after 1e2, 1e3 and 1e4 calls a dimension. The variable PYTHON names a Python that has the package cma.
/// The arguments, each a list with commas, are the dimensions, the instances and the functions.
/// </summary>
internal static class BbobBenchmark
{
    private const int Targets = 51;

    private static readonly int[] Marks = [100, 1000, 10_000];

    private static readonly (string Name, int First, int Last)[] Groups =
    [
        ("all", 1, 24), ("separable", 1, 5), ("moderate", 6, 9), ("ill-conditioned", 10, 14), ("multimodal", 15, 19), ("deceptive", 20, 24),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        int[] Listed(int place, params IEnumerable<int> otherwise) => place < arguments.Length ? Numbers(arguments[place]) : [.. otherwise];
        Run[] peer = [.. File.ReadLines(Beside("bbob-pycma.csv")).Skip(1).Select(Numbers).Select(row => new Run(row[0], row[1], row[3..]))];
        var start = new ProcessStartInfo(Environment.GetEnvironmentVariable("PYTHON") ?? "python3", [Beside("bbob-server.py")])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            Environment = { ["OMP_NUM_THREADS"] = "1", ["OPENBLAS_NUM_THREADS"] = "1" },
        };
        using Process server = Process.Start(start)!;
        foreach (int dimension in Listed(0, 10, 20))
        {
            List<Run> ours = [];
            foreach (int function in Listed(2, Enumerable.Range(1, 24)))
            {
                foreach (int instance in Listed(1, 1, 2, 3, 4, 5)) ours.Add(await SearchAsync(server, dimension, function, instance));
            }

            Print(dimension, ours, Array.FindAll(peer, run => run.Dimension == dimension));
        }

        server.StandardInput.Close();
    }

    private static int[] Numbers(string list) => [.. list.Split(',').Select(text => int.Parse(text, CultureInfo.InvariantCulture))];

    private static string Beside(string file) => Path.Combine(AppContext.BaseDirectory, "Search", "Bbob", file);

    private static async Task<Run> SearchAsync(Process server, int dimension, int function, int instance)
    {
        var objective = new Objective(server, dimension, function, instance);
        var settings = new SearchSettings { Mutation = 2, Budget = Marks[^1] * dimension, Seed = (ulong)(100 * function + instance) };
        var options = new SearchOptions
        {
            LowerBounds = [.. Enumerable.Repeat(-5.0, dimension)],
            UpperBounds = [.. Enumerable.Repeat(5.0, dimension)],
            Threads = 1,
            Progress = generation =>
            {
                if (objective.Reached[^1] == Targets) generation.Stop();
            },
        };
        await Demon.Cluster.Search.RunAsync(objective, settings, options);
        return new Run(dimension, function, objective.Reached);
    }

    private static void Print(int dimension, List<Run> ours, Run[] peer)
    {
        static string Shares(IEnumerable<Run> runs, int first, int last) => string.Join('/', Marks.Select((_, mark) =>
            $"{runs.Where(run => run.Function >= first && run.Function <= last).Average(run => 100.0 * run.Reached[mark] / Targets):0.0}"));

        Console.WriteLine($"{dimension} dimensions, % of targets: ours, and pycma's on instances 1 to 5");
        IEnumerable<(string, int, int)> each = ours.Select(run => run.Function).Distinct().Select(f => ($"f{f}", f, f));
        foreach ((string name, int first, int last) in ours.DistinctBy(run => run.Function).Count() == 24 ? [.. each, .. Groups] : each)
            Console.WriteLine($"{name,-16}{Shares(ours, first, last),18}{Shares(peer, first, last),18}");
    }

    private sealed record Run(int Dimension, int Function, int[] Reached);

    /// <summary>Counts every call, those of reviews too.</summary>
    private sealed class Objective(Process server, int dimension, int function, int instance) : IObjective
    {
        private long calls;

        public int Dimension => dimension;

        /// <summary>How many targets had been reached at each mark.</summary>
        public int[] Reached { get; } = new int[Marks.Length];

        public double Score(ReadOnlySpan<double> genome, ulong noise)
        {
            double score = 0;
            ScoreBatch(genome, noise, new Span<double>(ref score));
            return score;
        }

        public void ScoreBatch(ReadOnlySpan<double> genomes, ulong noise, Span<double> scores)
        {
            int[] head = [function, instance, dimension, scores.Length];
            server.StandardInput.BaseStream.Write([.. MemoryMarshal.AsBytes(head.AsSpan()), .. MemoryMarshal.AsBytes(genomes)]);
            server.StandardInput.BaseStream.Flush();
            double[] values = new double[scores.Length + 1];
            server.StandardOutput.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
            for (int i = 0; i < scores.Length; i++)
            {
                scores[i] = -values[i];
                Count(gap: values[i] - values[^1]);
            }
        }

        /// <summary>The targets fall from 1e2 to 1e-8, five to a decade.</summary>
        private void Count(double gap)
        {
            calls++;
            int reached = gap <= 0 ? Targets : (int)Math.Clamp(Math.Floor(5 * (2 - Math.Log10(gap))) + 1, 0, Targets);
            for (int mark = 0; mark < Marks.Length; mark++)
            {
                if (calls <= Marks[mark] * dimension) Reached[mark] = Math.Max(Reached[mark], reached);
            }
        }
    }
}
