using System.Diagnostics;
using Demon.Benchmarks.Cluster.Imitation;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Experiments.Runs;
using Demon.Trap;
using Serilog.Core;

namespace Demon.Benchmarks.Cluster;

/// <summary>How busy the coordinator keeps an <see cref="ImitationCluster"/>, in real time.</summary>
internal static class Occupancy
{
    // Without the linear stage, every generation has all the parameters.
    private static readonly string[] Large = ["search.population=100000", "search.max_events=0", "protocol.linear_path=false"];

    public static Task ThousandWorkersAsync() => LargePopulationAsync(workers: 1000, cores: 1, scoreSeconds: 0.1, "search.algorithm=ga");

    public static Task TenThousandCoresAsync() => LargePopulationAsync(workers: 200, cores: 50, scoreSeconds: 1, "search.events=16777216");

    /// <summary>The position preset as it is, on cores as fast as this machine's.</summary>
    public static async Task BudgetAsync()
    {
        double secondsForEvent = await MeasureEventAsync();
        Console.WriteLine($"A real thread takes {1e9 * secondsForEvent:F2} ns for an event of a budget");
        await BudgetAsync(new ImitationCluster(Workers: 20, Cores: 50, secondsForEvent), budget: 1e13, target: 1.25);
        await BudgetAsync(new ImitationCluster(Workers: 200, Cores: 50, secondsForEvent), budget: 1e14, target: 1.5);
    }

    private static async Task<double> MeasureEventAsync()
    {
        await using ComputePool pool = await Testbed.StartPoolAsync(threads: 1);
        Training training = Testbed.TrainingOf("position", "search.budget=4e9");
        TrainingOutcome outcome = await pool.TrainAsync(training, store: null, new TrainingCallbacks(null), default);
        return pool.EvaluatorTime.TotalSeconds / outcome.Cost;
    }

    private static async Task BudgetAsync(ImitationCluster cluster, double budget, double target)
    {
        var experiment = PowerExperiment.Load("position", $"search.budget={budget}");
        var training = new Training(new ImitationProblem(experiment.Problem()), experiment.Search);
        using var temporary = new TemporaryFolder();
        var folder = new RunFolder(temporary.Root);
        var tables = new RunTables(folder, experiment.Goal, new FileUpdates(Logger.None));
        List<Usage> usage = await cluster.RunAsync(training, isEnough: _ => false, snapshot => tables.Write(snapshot, isLast: false));

        double seconds = usage[^1].Seconds - usage[0].Seconds;
        double ideal = usage[^1].Work;
        Console.WriteLine($"A budget of {budget:0e0} on {cluster.Workers * cluster.Cores:N0} imitation cores:");
        Console.WriteLine(
            $"  {seconds:F1} s from the first generation to the end of the validation, {seconds / ideal:F2} times the ideal " +
            $"{ideal:F1} s (target {target}); {training.Outcome!.Cost / budget:P1} of the budget is spent");
        Console.WriteLine($"  the ordinary search: {usage[training.OrdinaryGenerations].Since(usage[0])}");
        Console.WriteLine($"  its {training.Snapshot().Begun:N0} starts: {usage[^2].Since(usage[training.OrdinaryGenerations])}");
        Console.WriteLine(
            $"  {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6:F0} MB at most; {training.Generation:N0} rows of history, " +
            $"and {training.Snapshot().StartCount:N0} starts are listed");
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
