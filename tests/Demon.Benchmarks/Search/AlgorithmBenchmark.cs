using Demon.Evolution;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Benchmarks.Search;

/// <summary>
/// Events to reach each target, for each algorithm and without each of its devices. A run is extended by half at a time until its
/// validation reaches the target. The figures do not depend on the machine.
/// </summary>
internal static class AlgorithmBenchmark
{
    private const int Seeds = 5;
    private const double Budget = 1e9;
    private const string Genetic = "search.algorithm=ga", NoPath = "protocol.linear_path=false", NoGrowth = "search.max_events=0";

    private static readonly (string Name, string[] Overrides)[] Variants =
    [
        ("cma-es", []),
        ("ga", [Genetic]),
        ("ga, fixed mutation", [Genetic, "search.adapt=false"]),
        ("cma-es, no linear path", [NoPath]),
        ("ga, no linear path", [Genetic, NoPath]),
        ("ga, no device", [Genetic, NoPath, NoGrowth, "search.adapt=false"]),
    ];

    public static Task RunAsync(string[] arguments)
    {
        // A target's name as the first argument asks for that target alone, under the default algorithm.
        Target? only = Target.All.FirstOrDefault(target => target.Name == arguments.FirstOrDefault());
        IReadOnlyList<Target> targets = only is null ? Target.All : [only];
        string[] overrides = only is null ? arguments : arguments[1..];
        Console.WriteLine(
            $"Median events of {Seeds} seeds, final and validation included; in brackets, the seeds that arrive within {Budget:0e0}.");
        Console.WriteLine($"{"",-24}{string.Concat(targets.Select(target => $"{target.Name,-21}"))}");
        foreach ((string name, string[] variant) in only is null ? Variants : Variants[..1])
        {
            IEnumerable<string> cells = targets.Select(target =>
            {
                double[] events = [.. Enumerable.Range(1, Seeds).AsParallel().Select(seed =>
                    EventsTo(target, target.Experiment(seed, [.. variant, .. overrides]))).Order()];
                string median = events[Seeds / 2] <= Budget ? $"{events[Seeds / 2]:0.0e0}" : "-";
                return $"{median} ({events.Count(count => count <= Budget)})".PadRight(21);
            });
            Console.WriteLine($"{name,-24}{string.Concat(cells)}");
        }

        return Task.CompletedTask;
    }

    private static double EventsTo(Target target, PowerExperiment experiment)
    {
        PowerProblem problem = experiment.Problem();
        var training = new Training(problem, experiment.Search with { Generations = 2 });
        while (true)
        {
            Measurement measured = Target.Finish(problem, training);
            if (target.IsReachedBy(measured)) return measured.Events;
            if (measured.Events > Budget) return double.PositiveInfinity;
            using var state = new MemoryStream();
            training.Save(new BinaryWriter(state));
            state.Position = 0;
            training =
                Training.Load(problem, experiment.Search with { Generations = training.Generation * 3 / 2 }, new BinaryReader(state));
        }
    }
}
