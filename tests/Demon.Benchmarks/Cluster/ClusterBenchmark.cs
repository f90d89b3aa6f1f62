using Demon.Benchmarks.Cluster.Imitation;

namespace Demon.Benchmarks.Cluster;

/// <summary><c>cluster [PART…]</c> runs the cluster's benchmarks: those named, or all.</summary>
internal static class ClusterBenchmark
{
    private static readonly Dictionary<string, Func<Task>> Parts = new()
    {
        ["messages"] = MessageCosts.RunAsync,
        ["recovery"] = WorkerProcesses.RecoveryAsync,
        ["rate"] = WorkerProcesses.RateAsync,
        ["workers"] = ManyWorkers.RunAsync,
        ["joins"] = Joins.RunAsync,
        ["thousand"] = Occupancy.ThousandWorkersAsync,
        ["ten-thousand"] = Occupancy.TenThousandCoresAsync,
        ["budget"] = Occupancy.BudgetAsync,
        ["traffic"] = BudgetTraffic.RunAsync,
        ["breeding"] = Breeding.RunAsync,
        ["million"] = Memory.MillionAsync,
        ["checkpoints"] = CheckpointCosts.RunAsync,
        ["population"] = Memory.PopulationAsync,
        ["generations"] = Memory.GenerationsAsync,
    };

    public static async Task RunAsync(string[] arguments)
    {
        if (arguments is [MessageCosts.ImitationWorker, .. var rest])
        {
            await MessageCosts.WorkAsync(rest);
            return;
        }

        if (arguments is [ImitationCluster.WorkersCommand, var reception, var keys, var description])
        {
            await ImitationCluster.WorkAsync(reception, keys, description);
            return;
        }

        if (arguments is [Joins.VisitorsCommand, var address, var visitorKeys])
        {
            await Joins.VisitAsync(address, visitorKeys);
            return;
        }

        foreach (string name in arguments.Length > 0 ? arguments : [.. Parts.Keys])
        {
            if (Parts.TryGetValue(name, out Func<Task>? part)) await part();
            else await Console.Error.WriteLineAsync($"The parts are {string.Join(", ", Parts.Keys)}; there is no {name}.");
        }
    }
}
