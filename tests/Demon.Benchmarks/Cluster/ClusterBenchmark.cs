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
        ["thousand"] = ThousandWorkers.RunAsync,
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

        foreach (string name in arguments.Length > 0 ? arguments : [.. Parts.Keys])
        {
            if (Parts.TryGetValue(name, out Func<Task>? part)) await part();
            else await Console.Error.WriteLineAsync($"The parts are {string.Join(", ", Parts.Keys)}; there is no {name}.");
        }
    }
}
