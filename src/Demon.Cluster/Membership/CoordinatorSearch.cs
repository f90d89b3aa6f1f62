using System.Collections.Concurrent;
using System.Net;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Serilog;

namespace Demon.Cluster.Membership;

/// <summary>
/// How a worker or a standby finds the coordinator that leads: at the address that it was given, and at all that it has heard of since.
/// </summary>
internal sealed class CoordinatorSearch
{
    private const double FirstPause = 0.1, LongestPause = 2;

    private readonly Node node;
    private readonly TimeSpan patience;
    private readonly ILogger log;
    private double waitingSince = ProcessClock.Wall;
    private string? reported;

    /// <exception cref="SetupException">The address or the patience cannot be used.</exception>
    public CoordinatorSearch(Node node, string join, TimeSpan patience, ILogger log)
    {
        this.node = node;
        this.patience = patience;
        this.log = log;
        Join = HostPort.Parse(join, "join");
        if (Join.Port == 0 || Join.Host == "0.0.0.0")
            throw new SetupException($"Nobody can be reached at {Join}. Join the address that the coordinator prints when it starts.");
        if (patience <= TimeSpan.Zero) throw new SetupException("The time after which a worker gives up must be positive.");
    }

    public HostPort Join { get; }

    public KnownCoordinators Known { get; init; } = new();

    /// <summary>The address of the node that searches, if it is among the known ones.</summary>
    public string? OwnAddress { get; init; }

    /// <summary>Tests replace it, so that they need no name service.</summary>
    public Func<HostPort, CancellationToken, Task<IPEndPoint[]>> ResolveAsync { get; init; } =
        (address, cancellation) => address.ResolveAsync(cancellation);

    /// <summary>Since the search began, or last had a coordinator.</summary>
    private double SecondsWaited => ProcessClock.Wall - waitingSince;

    /// <summary>An unknown name is most likely misspelt. But a node that never gives up may start before the name service.</summary>
    /// <exception cref="SetupException">The name does not resolve.</exception>
    public async Task<IPEndPoint[]> ResolveAtStartAsync(HostPort address, CancellationToken cancellation)
    {
        for (double pause = FirstPause; ; pause = Math.Min(2 * pause, LongestPause))
        {
            try
            {
                return await ResolveAsync(address, cancellation).ConfigureAwait(false);
            }
            catch (SetupException) when (patience == TimeSpan.MaxValue)
            {
                KeepWaiting($"the name {address.Host} does not resolve yet");
            }

            await Task.Delay(TimeSpan.FromSeconds(pause), cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>Asks at every address, each at its own pace, until a coordinator that leads has answered.</summary>
    /// <param name="check">Throws, as a <see cref="Scout"/> does, for a node that is of no use.</param>
    /// <param name="cancellation">Ends the search with an exception.</param>
    /// <exception cref="SetupException">The address to join can never work, and no other is known.</exception>
    /// <exception cref="WorkerException">No coordinator was found in time.</exception>
    public async Task<FoundCoordinator> FindAsync(Action<FoundCoordinator> check, CancellationToken cancellation) =>
        (await FindWithinAsync(double.PositiveInfinity, check, cancellation).ConfigureAwait(false))!;

    /// <summary>
    /// The same, but null once so many seconds have been waited, and every address has failed at least once. A coordinator that is only
    /// slow to answer is therefore not taken for lost.
    /// </summary>
    public async Task<FoundCoordinator?> FindWithinAsync(double seconds, Action<FoundCoordinator> check, CancellationToken cancellation)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Dictionary<string, Task<FoundCoordinator>> asking = [];
        ConcurrentDictionary<HostPort, bool> failed = [];
        void OnFailure(HostPort address, string obstacle)
        {
            failed[address] = true;
            if (address == Join) KeepWaiting(obstacle, mayGiveUp: double.IsInfinity(seconds));
        }

        try
        {
            while (true)
            {
                foreach (string address in Known.All.Prepend(Join.ToString()).Except(asking.Keys).Where(one => one != OwnAddress).ToList())
                    asking[address] = KeepAskingAsync(HostPort.Parse(address, "join"), check, OnFailure, end.Token);
                if (SecondsWaited >= seconds && failed.Count == asking.Count) return null;

                // A standby's answer may name further addresses.
                Task pause = Task.Delay(TimeSpan.FromSeconds(FirstPause), CancellationToken.None);
                Task first = await Task.WhenAny([.. asking.Values, pause]).ConfigureAwait(false);
                if (first is Task<FoundCoordinator> answer) return await answer.ConfigureAwait(false);
            }
        }
        finally
        {
            await end.CancelAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Call this when a coordinator has been lost or has ended its run. The patience counts from here.</summary>
    public void BeginAgain()
    {
        waitingSince = ProcessClock.Wall;
        reported = null;
    }

    /// <summary>Says what is in the way, once for each obstacle.</summary>
    /// <exception cref="WorkerException">The search has lasted long enough.</exception>
    public void KeepWaiting(string obstacle, bool mayGiveUp = true)
    {
        if (mayGiveUp && SecondsWaited >= patience.TotalSeconds)
            throw new WorkerException($"Gave up after {patience.TotalSeconds:0.###} s without a coordinator at {Join}: {obstacle}.");
        if (obstacle != reported) log.Information("Waiting for a coordinator at {Address:l}: {Obstacle:l}", Join.ToString(), obstacle);
        reported = obstacle;
    }

    private async Task<FoundCoordinator> KeepAskingAsync(
        HostPort address, Action<FoundCoordinator> check, Action<HostPort, string> onFailure, CancellationToken cancellation)
    {
        var scout = new Scout(node);
        for (double pause = FirstPause; ; pause = Math.Min(2 * pause, LongestPause))
        {
            string obstacle = "it does not lead a run, though it may soon";
            try
            {
                FoundCoordinator found = await scout.AskAsync(address, Greeting.OfClient, cancellation).ConfigureAwait(false);
                check(found);
                if (found.Greeting.Leads) return await ConfirmAsync(scout, address, found, cancellation).ConfigureAwait(false);
                Known.Learn(found.Greeting.Coordinators);
            }
            catch (Exception error) when (error is IOException || (error is SetupException && Known.All.Length > 0))
            {
                obstacle = error.Message.TrimEnd('.');
            }

            onFailure(address, obstacle);

            // The jitter keeps a thousand workers from asking in step.
            await Task.Delay(TimeSpan.FromSeconds(pause * (0.5 + Random.Shared.NextDouble() / 2)), cancellation).ConfigureAwait(false);
        }
    }

    // Akka will dial the name that the coordinator gives itself, which need not work from here.
    private static async Task<FoundCoordinator> ConfirmAsync(
        Scout scout, HostPort asked, FoundCoordinator first, CancellationToken cancellation)
    {
        var advertised = HostPort.Of(first.Address);
        if (advertised == asked || advertised.ToString() == first.Reached.ToString()) return first;
        string obstacle = "another coordinator answers there";
        try
        {
            FoundCoordinator second = await scout.AskAsync(advertised, Greeting.OfClient, cancellation).ConfigureAwait(false);
            if (second.Greeting.Uid == first.Greeting.Uid) return second;
        }
        catch (IOException error)
        {
            obstacle = error.Message;
        }

        throw new IOException($"it calls itself {advertised}, and {obstacle}; if that lasts, start it with --advertise {asked}");
    }
}
