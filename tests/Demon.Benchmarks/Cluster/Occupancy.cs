using Demon.Benchmarks.Cluster.Imitation;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Trap;

namespace Demon.Benchmarks.Cluster;

/// <summary>How busy the coordinator keeps an <see cref="ImitationCluster"/>, in real time.</summary>
internal static class Occupancy
{
    // Without the linear stage, every generation has all the parameters.
    private static readonly string[] Large = ["search.population=100000", "search.max_events=0", "protocol.linear_path=false"];

    public static Task ThousandWorkersAsync() => LargePopulationAsync(workers: 1000, cores: 1, scoreSeconds: 0.1, "search.algorithm=ga");

    public static Task TenThousandCoresAsync() => LargePopulationAsync(workers: 200, cores: 50, scoreSeconds: 1, "search.events=16777216");

    /// <summary>A score of 2³⁰ events in 4 s, which is about the speed of a real core.</summary>
    public static async Task BudgetAsync()
    {
        const double ScoreSeconds = 4;
        const double Budget = 4e13;
        (ImitationCluster cluster, Training training) = Prepare(
            workers: 20, cores: 50, ScoreSeconds, "search.events=1073741824", "search.max_events=0", $"search.budget={Budget}");
        List<Usage> usage = await cluster.RunAsync(training, isEnough: _ => false);

        Usage ordinary = usage[training.OrdinaryGenerations];
        Console.WriteLine(
            $"A budget of {Budget:0e0} on 1,000 imitation cores; population {training.Settings.Population}, {ScoreSeconds} s a score:");
        Console.WriteLine($"  the ordinary search: {ordinary.Since(usage[0])}");
        Console.WriteLine($"  its {training.Snapshot().StartCount - 1} starts: {usage[^1].Since(ordinary)}");
        Console.WriteLine($"  both (target 90%): {usage[^1].Since(usage[0])}");
    }

    private static async Task LargePopulationAsync(int workers, int cores, double scoreSeconds, string setting)
    {
        const int Generations = 4;
        (ImitationCluster cluster, Training training) = Prepare(workers, cores, scoreSeconds, [.. Large, setting]);
        Round round = training.Ask()!;
        List<Usage> usage = await cluster.RunAsync(training, now => now.Generation == Generations);
        Console.WriteLine(
            $"{workers * cores:N0} imitation cores in {workers:N0} workers; {training.Settings.Algorithm}, population {round.Count:N0}, " +
            $"{round.Dimension} parameters, {scoreSeconds} s a genome in {round.Workload.Segments} segments:");
        Console.WriteLine($"  the first generation: {usage[1].Since(usage[0])}");
        Console.WriteLine($"  the others (target 95%, and 2 cores): {usage[^1].Since(usage[1])}");
    }

    /// <summary>The <c>position</c> preset, on cores that take so long for an ordinary score.</summary>
    private static (ImitationCluster, Training) Prepare(int workers, int cores, double scoreSeconds, params string[] settings)
    {
        var experiment = PowerExperiment.Load("position", settings);
        var problem = new ImitationProblem(experiment.Problem());
        return (new ImitationCluster(workers, cores, scoreSeconds / problem.Scoring(0).Cost), new Training(problem, experiment.Search));
    }
}
