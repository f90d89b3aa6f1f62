using System.Net;
using Akka.Actor;
using Demon.Cluster.Computing;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Membership;

/// <summary>
/// A worker's life: look for the coordinator, work for it, and look again. Each session has its own actor system, so that nothing of a
/// broken connection is left over.
/// </summary>
internal sealed class WorkerNode
{
    private readonly WorkerOptions options;
    private readonly Func<string, IEvaluator> build;
    private readonly Node node;
    private readonly CoordinatorSearch search;
    private int? finishedUid;

    /// <exception cref="SetupException">The options cannot be used.</exception>
    public WorkerNode(WorkerOptions options, Func<string, IEvaluator> build)
    {
        this.options = options;
        this.build = build;
        if (options.Threads is < 1 or > ComputeThreads.MostThreads)
            throw new SetupException($"A worker's number of threads must be from 1 to {ComputeThreads.MostThreads}.");
        node = new Node(options.Network, options.Log);
        search = new CoordinatorSearch(node, options.Join, options.GiveUpAfter, options.Log);
        Application = AdmissionCheck.Apply(options.Threads, build);
    }

    public Application Application { get; init; }

    /// <summary>Returns when the run has ended.</summary>
    /// <exception cref="SetupException">An address cannot be used, or the two ends disagree about TLS.</exception>
    /// <exception cref="WorkerException">No coordinator was found in time, or it refused this worker.</exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        await search.ResolveAtStartAsync(search.Join, cancellation).ConfigureAwait(false);
        IPEndPoint? bind = null;
        if (node.Listen is not null) bind = node.Claim(await search.ResolveAtStartAsync(node.Listen, cancellation).ConfigureAwait(false));
        while (true)
        {
            FoundCoordinator found = await search.FindAsync(RequireUnfinished, cancellation).ConfigureAwait(false);
            Closing? closing = await WorkAsync(found, bind ?? new IPEndPoint(found.Outward, 0), cancellation).ConfigureAwait(false);
            if (closing is not { RunEnded: true }) continue;

            options.Log.Information("The run has ended");
            if (!options.Stay) return;
            finishedUid = found.Greeting.Uid;
            search.Known.Forget(search.Known.All);
        }
    }

    private void RequireUnfinished(FoundCoordinator found)
    {
        if (found.Greeting.Uid == finishedUid) throw new IOException("its run has ended");
    }

    private async Task<Closing?> WorkAsync(FoundCoordinator found, IPEndPoint bind, CancellationToken cancellation)
    {
        ActorSystem system = node.StartWorker(bind, found.Outward);
        try
        {
            var session = new WorkerSession(found.Address, Application, build, node.Config, search, options.Log);
            return await session.RunAsync(system, cancellation).ConfigureAwait(false);
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }
}
