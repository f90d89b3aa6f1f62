using System.Globalization;
using Demon.Experiments.Power;
using Demon.Physics.Kernel;

namespace Demon.Benchmarks.Kernel;

/// <summary>The kernel beside baselines.cpp, on one thread, in interleaved repeats. Needs g++.</summary>
internal static class KernelBenchmark
{
    private const int Repeats = 7;

    // The C++ prints the best of five runs, so the kernel gets the best of five too.
    private const int BestOf = 5;

    public static async Task RunAsync(string[] arguments)
    {
        bool avx2 = arguments is ["avx2"];
        await CompareAsync(avx2 ? "-march=haswell" : "-march=native");
        if (avx2) return;
        Scaling();
        if (Engine.WidestBits == 512)
            Console.Write(await Subprocess.DotnetAsync("Demon.Benchmarks", ["kernel", "avx2"], ("DOTNET_EnableAVX512", "0")));
    }

    private static KernelSpeed Watch(int genomes, string preset, params string[] overrides)
    {
        var experiment = PowerExperiment.Load(preset, overrides);
        return new KernelSpeed(experiment.Apparatus, experiment.Shape, genomes);
    }

    private static double Best(KernelSpeed watch, int threads = 1) => Enumerable.Range(0, BestOf).Min(_ => watch.Measure(threads));

    private static async Task CompareAsync(string architecture)
    {
        using var temporary = new TemporaryFolder();
        string native = temporary["baselines"];
        await Subprocess.RunAsync("g++", ["-O3", architecture, Path.Combine(AppContext.BaseDirectory, "baselines.cpp"), "-o", native]);
        (string Name, string Rival, KernelSpeed Watch)[] ours =
        [
            ("authors' network, alone", "tuned-paper", Watch(1, "paper-velocity")),
            ("authors' network, batch", "tuned-paper", Watch(KernelSpeed.Batch, "paper-velocity")),
            ("default network, alone", "tuned-default", Watch(1, "velocity")),
            ("default network, batch", "tuned-default", Watch(KernelSpeed.Batch, "velocity")),
        ];
        List<(string Name, double Nanoseconds)> samples = [];
        for (int repeat = 0; repeat < Repeats; repeat++)
        {
            foreach (string line in (await Subprocess.RunAsync(native, [])).Split('\n', StringSplitOptions.RemoveEmptyEntries))
            {
                string[] words = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
                samples.Add((words[0], double.Parse(words[1], CultureInfo.InvariantCulture)));
            }

            samples.AddRange(ours.Select(own => (own.Name, Best(own.Watch))));
        }

        double Median(string name) => KernelSpeed.Median(samples.Where(sample => sample.Name == name).Select(sample => sample.Nanoseconds));
        Console.WriteLine($"\n{Engine.WidestBits}-bit vectors beside g++ -O3 {architecture}: ns an event, median of {Repeats}");
        foreach (string name in (string[])["textbook-paper", "tuned-paper", "tuned-default"])
            Console.WriteLine($"  {name,-26}{Median(name),9:0.00}");
        foreach ((string name, string rival, _) in ours)
        {
            string textbook = rival == "tuned-paper" ? $", {Median("textbook-paper") / Median(name):0} x textbook-paper" : "";
            Console.WriteLine($"  {name,-26}{Median(name),9:0.00}   {Median(rival) / Median(name):0.00} x {rival}{textbook}");
        }
    }

    private static void Scaling()
    {
        Console.WriteLine("\nCost against size, batch");
        foreach (int width in (int[])[8, 16, 32, 64])
        {
            string hidden = $"protocol.hidden=[{width},{width}]";
            int parameters = PowerExperiment.Load("velocity", hidden).Shape.ParameterCount;
            double time = Best(Watch(KernelSpeed.Batch, "velocity", hidden));
            Console.WriteLine($"  {hidden,-26}{time,9:0.00} ns   {1000 * time / parameters:0.0} ps for each of {parameters} parameters");
        }

        Console.WriteLine("\nOther experiments, batch");
        string[][] others = [["linear"], ["threshold"], ["position"],
            ["velocity", "feedback.delay=0.5", "feedback.velocity_noise=0.1", "feedback.travel=3"]];
        foreach (string[] other in others)
        {
            Console.WriteLine($"  {Best(Watch(KernelSpeed.Batch, other[0], other[1..])),6:0.00} ns   {string.Join(' ', other)}");
        }
    }
}
