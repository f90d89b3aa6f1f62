using Demon.Benchmarks.Cluster.Imitation;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Hosting;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Experiments.Runs;
using Demon.Trap;
using Serilog.Core;

namespace Demon.Benchmarks.Cluster;

/// <summary>What a checkpoint costs, with its update of history.csv, early and late in a long run.</summary>
internal static class CheckpointCosts
{
    private const int Saves = 11;
    private const int GenerationsBetween = 10;

    public static async Task RunAsync()
    {
        using var testbed = new Testbed();
        var experiment = PowerExperiment.Load("linear", ["search.population=4", "search.generations=1000000", "search.algorithm=ga"]);
        var training = new Training(new ImitationProblem(experiment.Problem()), experiment.Search);
        var folder = new RunFolder(testbed.Folder);
        var tables = new RunTables(folder, experiment.Goal, new FileUpdates(Logger.None));
        var callbacks = new TrainingCallbacks(AfterCheckpoint: snapshot => tables.Write(snapshot, isLast: false));
        var checkpointer = new Checkpointer(training, new CheckpointStore(folder.CheckpointsPath, ""), callbacks);

        // Each of these lies in the middle of a page.
        foreach (int generation in (int[])[1500, 10_700, 100_800, 998_900])
        {
            List<double> seconds = [];
            List<double> processor = [];
            for (int save = 0; save < Saves; save++)
            {
                RunUntil(training, generation + save * GenerationsBetween);
                double start = ProcessClock.Wall;
                TimeSpan used = Environment.CpuUsage.TotalTime;
                await checkpointer.SaveAsync();
                seconds.Add(ProcessClock.Wall - start);
                processor.Add((Environment.CpuUsage.TotalTime - used).TotalSeconds);
            }

            long bytes = new DirectoryInfo(folder.CheckpointsPath).GetFiles().Max(file => file.Length);
            Console.WriteLine(
                $"generation {generation,7:N0}: a checkpoint takes {Testbed.Median(seconds) * 1e3:F1} ms, " +
                $"{Testbed.Median(processor) * 1e3:F1} ms of processor time and {bytes / 1e3:F0} kB");
        }
    }

    private static void RunUntil(Training training, int generation)
    {
        while (training.Generation < generation)
        {
            Round round = training.Ask()!;
            training.Tell(round.Evaluate(ImitationProblem.BuildEvaluator(round.Workload.Objective)));
        }
    }
}
