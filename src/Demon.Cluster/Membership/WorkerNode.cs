using System.Net;
using Akka.Actor;
using Demon.Cluster.Computing;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Membership;

/// <summary>
/// A worker's life: look for the coordinator, work for it, and look again. An actor system joins only once, so each session has its own.
/// </summary>
internal sealed class WorkerNode
{
    private const double FirstPause = 0.1, LongestPause = 2;

    private readonly WorkerOptions options;
    private readonly Func<string, IEvaluator> build;
    private readonly HostPort join;
    private readonly Node node;
    private readonly ConnectionProbe probe;
    private string? reported;

    /// <exception cref="SetupException">The options cannot be used.</exception>
    public WorkerNode(WorkerOptions options, Func<string, IEvaluator> build)
    {
        this.options = options;
        this.build = build;
        join = HostPort.Parse(options.Join, "join");
        if (join.Port == 0 || join.Host == "0.0.0.0")
            throw new SetupException($"Nobody can be reached at {join}. Join the address that the coordinator prints when it starts.");
        if (options.Threads is < 1 or > ComputeThreads.MostThreads)
            throw new SetupException($"A worker's number of threads must be from 1 to {ComputeThreads.MostThreads}.");
        if (options.GiveUpAfter <= TimeSpan.Zero) throw new SetupException("The time after which a worker gives up must be positive.");
        node = new Node(options.Network, options.Log);
        Hello = new Hello(Node.Version, $"{Environment.MachineName}/{Environment.ProcessId}", options.Threads);
        Fingerprint = SourceFingerprint.Of(build);
        probe = new ConnectionProbe(node.Credentials);
    }

    public Hello Hello { get; init; }

    public string Fingerprint { get; init; }

    public Func<HostPort, CancellationToken, Task<IPEndPoint>> ResolveAsync { get; init; } =
        (address, cancellation) => address.ResolveAsync(cancellation);

    /// <summary>Returns when the run has ended.</summary>
    /// <exception cref="SetupException">An address cannot be used, or the two ends disagree about TLS.</exception>
    /// <exception cref="WorkerException">No coordinator was found in time, or it refused this worker.</exception>
    public async Task RunAsync(CancellationToken cancellation)
    {
        node.RequireSafe((await ResolveAtStartAsync(join, cancellation).ConfigureAwait(false)).Address);
        IPEndPoint? bind = null;
        if (node.Listen is not null) bind = node.Claim(await ResolveAtStartAsync(node.Listen, cancellation).ConfigureAwait(false));
        ulong? finished = null;
        for (double waitingSince = ProcessClock.Wall; ;)
        {
            FoundCoordinator found = await FindAsync(waitingSince, finished, cancellation).ConfigureAwait(false);
            IPEndPoint local = bind ?? new IPEndPoint(found.Outward, 0);
            WorkerSession session = await RunSessionAsync(found, local, cancellation).ConfigureAwait(false);
            if (session.WasAdmitted) reported = null;
            switch (await session.End.Task.ConfigureAwait(false))
            {
                case Refusal refusal:
                    throw new WorkerException($"The coordinator at {join} refused this worker: {refusal.Reason.TrimEnd('.')}.");
                case Closing { RunEnded: true }:
                    options.Log.Information("The run has ended");
                    if (!options.Stay) return;
                    finished = found.Uid;
                    waitingSince = ProcessClock.Wall;
                    break;
                case var _ when session.WasAdmitted:
                    options.Log.Warning("Lost the coordinator at {Address:l}; looking for it again", join.ToString());
                    waitingSince = ProcessClock.Wall;
                    break;
                default:
                    KeepWaiting(waitingSince, "it answers, but has not admitted this worker; it may be overloaded, or itself a worker");
                    break;
            }
        }
    }

    /// <summary>An unknown name is most likely misspelt. But a worker that never gives up may start before the name service.</summary>
    private async Task<IPEndPoint> ResolveAtStartAsync(HostPort address, CancellationToken cancellation)
    {
        for (double pause = FirstPause; ; pause = Math.Min(2 * pause, LongestPause))
        {
            try
            {
                return await ResolveAsync(address, cancellation).ConfigureAwait(false);
            }
            catch (SetupException) when (options.GiveUpAfter == TimeSpan.MaxValue)
            {
                KeepWaiting(ProcessClock.Wall, $"the name {address.Host} does not resolve yet");
            }

            await Task.Delay(TimeSpan.FromSeconds(pause), cancellation).ConfigureAwait(false);
        }
    }

    private async Task<FoundCoordinator> FindAsync(double waitingSince, ulong? finished, CancellationToken cancellation)
    {
        for (double pause = FirstPause; ; pause = Math.Min(2 * pause, LongestPause))
        {
            string obstacle = "its run has ended";
            try
            {
                FoundCoordinator found = await ProbeAsync(join, cancellation).ConfigureAwait(false);
                if (found.Uid != finished) return await ProbeAdvertisedAsync(found, cancellation).ConfigureAwait(false);
            }
            catch (IOException error)
            {
                obstacle = error.Message;
            }

            KeepWaiting(waitingSince, obstacle);

            // The jitter keeps a thousand workers from probing in step.
            await Task.Delay(TimeSpan.FromSeconds(pause * (0.5 + Random.Shared.NextDouble() / 2)), cancellation).ConfigureAwait(false);
        }
    }

    // Akka will dial the name that the coordinator gives itself, which need not work from here.
    private async Task<FoundCoordinator> ProbeAdvertisedAsync(FoundCoordinator first, CancellationToken cancellation)
    {
        if (first.Address == join) return first;
        string obstacle = "another coordinator answers there";
        try
        {
            FoundCoordinator second = await ProbeAsync(first.Address, cancellation).ConfigureAwait(false);
            if (second.Uid == first.Uid) return second;
        }
        catch (IOException error)
        {
            obstacle = error.Message;
        }

        throw new IOException($"it calls itself {first.Address}, and {obstacle}; if that lasts, start it with --advertise {join}");
    }

    private async Task<FoundCoordinator> ProbeAsync(HostPort address, CancellationToken cancellation)
    {
        IPEndPoint resolved;
        try
        {
            resolved = await ResolveAsync(address, cancellation).ConfigureAwait(false);
        }
        catch (SetupException error)
        {
            // A container's name resolves only while the container runs.
            throw new IOException("that name does not resolve", error);
        }

        node.RequireSafe(resolved.Address);
        return await probe.RunAsync(resolved, cancellation).ConfigureAwait(false);
    }

    private async Task<WorkerSession> RunSessionAsync(FoundCoordinator found, IPEndPoint bind, CancellationToken cancellation)
    {
        ActorSystem system = node.Start(Node.WorkerRole, bind, found.Outward, Fingerprint);
        try
        {
            Address coordinator = Akka.Cluster.Cluster.Get(system).SelfAddress
                .WithHost(found.Address.Host).WithPort(found.Address.Port);
            var session = new WorkerSession(coordinator, Hello, build, node.Config, options.Log);
            IActorRef actor = system.ActorOf(WorkerSessionActor.For(session), "session");
            using (cancellation.Register(() => actor.Tell(new Leaving(), ActorRefs.NoSender))) await session.End.Task.ConfigureAwait(false);
            cancellation.ThrowIfCancellationRequested();
            return session;
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }

    /// <summary>Says what is in the way, once for each obstacle.</summary>
    /// <exception cref="WorkerException">The worker has waited long enough.</exception>
    private void KeepWaiting(double waitingSince, string obstacle)
    {
        double patience = options.GiveUpAfter.TotalSeconds;
        if (ProcessClock.Wall - waitingSince >= patience)
            throw new WorkerException($"Gave up after {patience:0.###} s without a coordinator at {join}: {obstacle}.");
        if (obstacle != reported)
            options.Log.Information("Waiting for a coordinator at {Address:l}: {Obstacle:l}", join.ToString(), obstacle);
        reported = obstacle;
    }
}
