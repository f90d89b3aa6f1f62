using System.Net;
using Akka.Actor;
using Demon.Cluster.Computing;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Membership;

/// <summary>
/// A worker's life: look for the coordinator, work for it, and look again. An actor system joins only once, so each visit has its own.
/// </summary>
internal sealed class WorkerNode
{
    private const double FirstPause = 0.1, LongestPause = 2;

    private readonly WorkerOptions options;
    private readonly Func<string, IEvaluator> build;
    private readonly HostPort door;
    private readonly Node node;
    private string? reported;

    /// <exception cref="SetupException">The options cannot be used.</exception>
    public WorkerNode(WorkerOptions options, Func<string, IEvaluator> build)
    {
        (this.options, this.build) = (options, build);
        door = HostPort.Parse(options.Join, "join");
        if (door.Port == 0 || door.Host == "0.0.0.0")
            throw new SetupException($"Nobody can be reached at {door}. Join the address that the coordinator prints when it starts.");
        if (options.Threads is < 1 or > ComputeThreads.MostThreads)
            throw new SetupException($"A worker's number of threads must be from 1 to {ComputeThreads.MostThreads}.");
        if (options.GiveUpAfter <= TimeSpan.Zero) throw new SetupException("The time after which a worker gives up must be positive.");
        node = new Node(options.Network, options.Log);
        Hello = new Hello(Node.Version, $"{Environment.MachineName}/{Environment.ProcessId}", options.Threads);
    }

    public Hello Hello { get; init; }

    /// <summary>Returns when the run has ended.</summary>
    /// <exception cref="SetupException">An address cannot be used, or the two ends disagree about TLS.</exception>
    /// <exception cref="WorkerException">No coordinator was found in time, or it refused this worker.</exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        node.RequireSafe((await door.ResolveAsync(cancellation).ConfigureAwait(false)).Address);
        IPEndPoint? bind = node.Listen is null ? null : await node.ClaimAsync(cancellation).ConfigureAwait(false);
        ulong? finished = null;
        for (double alone = ProcessClock.Wall; ;)
        {
            Sighting sighting = await FindAsync(alone, finished, cancellation).ConfigureAwait(false);
            WorkerSession visit = await VisitAsync(sighting, bind ?? new IPEndPoint(sighting.Outward, 0), cancellation).ConfigureAwait(false);
            if (visit.WasAdmitted) reported = null;
            switch (await visit.End.Task.ConfigureAwait(false))
            {
                case Refusal refusal:
                    throw new WorkerException($"The coordinator at {door} refused this worker: {refusal.Reason.TrimEnd('.')}.");
                case Closing { RunEnded: true }:
                    options.Log.Information("The run has ended");
                    if (!options.Stay) return;
                    (finished, alone) = (sighting.Uid, ProcessClock.Wall);
                    break;
                case var _ when visit.WasAdmitted:
                    options.Log.Warning("Lost the coordinator at {Address:l}; looking for it again", door.ToString());
                    alone = ProcessClock.Wall;
                    break;
                default:
                    KeepWaiting(alone, "it answers, but has not admitted this worker; it may be overloaded, or itself a worker");
                    break;
            }
        }
    }

    private async Task<Sighting> FindAsync(double alone, ulong? finished, CancellationToken cancellation)
    {
        for (double pause = FirstPause; ; pause = Math.Min(2 * pause, LongestPause))
        {
            string obstacle = "its run has ended";
            try
            {
                Sighting sighting = await KnockAsync(door, cancellation).ConfigureAwait(false);
                if (sighting.Uid != finished) return await FollowAsync(sighting, cancellation).ConfigureAwait(false);
            }
            catch (IOException error)
            {
                obstacle = error.Message;
            }

            KeepWaiting(alone, obstacle);

            // The jitter keeps a thousand workers from knocking in step.
            await Task.Delay(TimeSpan.FromSeconds(pause * (0.5 + Random.Shared.NextDouble() / 2)), cancellation).ConfigureAwait(false);
        }
    }

    // Akka will dial the name that the coordinator gives itself, which need not work from here.
    private async Task<Sighting> FollowAsync(Sighting first, CancellationToken cancellation)
    {
        if (first.Address == door) return first;
        string obstacle = "another coordinator answers there";
        try
        {
            Sighting second = await KnockAsync(first.Address, cancellation).ConfigureAwait(false);
            if (second.Uid == first.Uid) return second;
        }
        catch (IOException error)
        {
            obstacle = error.Message;
        }

        throw new IOException($"it calls itself {first.Address}, and {obstacle}; if that lasts, start it with --advertise {door}");
    }

    private async Task<Sighting> KnockAsync(HostPort address, CancellationToken cancellation)
    {
        IPEndPoint resolved;
        try
        {
            resolved = await address.ResolveAsync(cancellation).ConfigureAwait(false);
        }
        catch (SetupException error)
        {
            // A container's name resolves only while the container runs.
            throw new IOException("that name does not resolve", error);
        }

        node.RequireSafe(resolved.Address);
        return await ConnectionProbe.OnAsync(resolved, node.Credentials, cancellation).ConfigureAwait(false);
    }

    private async Task<WorkerSession> VisitAsync(Sighting sighting, IPEndPoint bind, CancellationToken cancellation)
    {
        ActorSystem system = node.Start(Node.WorkerRole, bind, sighting.Outward);
        try
        {
            Address coordinator = Akka.Cluster.Cluster.Get(system).SelfAddress
                .WithHost(sighting.Address.Host).WithPort(sighting.Address.Port);
            var visit = new WorkerSession(coordinator, Hello, build, node.Config, options.Log);
            IActorRef uplink = system.ActorOf(UplinkActor.For(visit), "uplink");
            using (cancellation.Register(() => uplink.Tell(new Leaving(), ActorRefs.NoSender))) await visit.End.Task.ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            return visit;
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }

    /// <summary>Says what is in the way, once for each obstacle.</summary>
    /// <exception cref="WorkerException">The worker has waited long enough.</exception>
    private void KeepWaiting(double alone, string obstacle)
    {
        double patience = options.GiveUpAfter.TotalSeconds;
        if (ProcessClock.Wall - alone >= patience)
            throw new WorkerException($"Gave up after {patience:0.###} s without a coordinator at {door}: {obstacle}.");
        if (obstacle != reported)
            options.Log.Information("Waiting for a coordinator at {Address:l}: {Obstacle:l}", door.ToString(), obstacle);
        reported = obstacle;
    }
}
