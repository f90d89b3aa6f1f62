using System.Net;
using Demon.Cluster.Membership;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Standbys;

/// <summary>How a time as a standby ends.</summary>
internal enum StandbyEnd
{
    /// <summary>This node must now lead the run. Its member still runs.</summary>
    TakesOver,
    RunEnded,
}

/// <summary>
/// A standby's life. It applies as a worker does, and is sent copies in place of jobs. Only with a whole copy does it join the cluster,
/// so whichever member Akka's singleton moves to can go on with the run.
/// </summary>
internal sealed class StandbyNode
{
    private readonly CoordinatorNode coordinator;
    private readonly Func<string, IEvaluator> build;
    private readonly CoordinatorSearch search;
    private readonly ClusterConfig config;
    private Action<string?> following = _ => { };
    private volatile bool mayTakeOver;
    private bool hasFollowed;
    private bool runHasEnded;

    /// <param name="coordinator">It has started a member, and must have its files before the standby runs.</param>
    /// <param name="join">The address of the coordinator, or of another standby.</param>
    /// <param name="patience">How long to look for a coordinator while it cannot take over.</param>
    /// <param name="build">Builds the evaluator of the test job.</param>
    /// <exception cref="SetupException">The address cannot be used.</exception>
    public StandbyNode(CoordinatorNode coordinator, string join, TimeSpan patience, Func<string, IEvaluator> build)
    {
        this.coordinator = coordinator;
        this.build = build;
        config = coordinator.Node.Config;
        search = new CoordinatorSearch(coordinator.Node, join, patience, coordinator.Log)
        {
            Known = coordinator.Others,
            OwnAddress = coordinator.Address,
        };
    }

    public CoordinatorNode Coordinator => coordinator;

    /// <summary>Whether the folder holds a copy of a run that nobody has stopped. A coordinator that gives way starts with one.</summary>
    public bool MayTakeOver { get => mayTakeOver; init => mayTakeOver = value; }

    private IRunFiles Files => coordinator.Files!;

    /// <exception cref="SetupException">The address to join does not resolve, is not safe, or is this standby's own.</exception>
    public async Task CheckAddressAsync(CancellationToken cancellation)
    {
        if (search.Join.ToString() == coordinator.Address) throw JoinsItself();
        coordinator.Node.RequireSafe((await search.ResolveAtStartAsync(search.Join, cancellation).ConfigureAwait(false))[0].Address);
    }

    /// <param name="following">Is told the address of each coordinator that the standby follows, and null while it has none.</param>
    /// <param name="cancellation">Leaves the cluster.</param>
    /// <exception cref="SetupException">An address or the keys cannot be used, or the folder is another run's.</exception>
    /// <exception cref="WorkerException">No coordinator was found in time, or it refused this standby.</exception>
    /// <exception cref="IOException">The copy cannot be written.</exception>
    public async Task<StandbyEnd> RunAsync(Action<string?> following, CancellationToken cancellation)
    {
        this.following = following;
        try
        {
            while (true)
            {
                ClusterMember member = coordinator.StartMember();
                await FollowAsync(member, cancellation).ConfigureAwait(false);
                if (!runHasEnded && mayTakeOver && member.Singleton.IsCompleted) return StandbyEnd.TakesOver;
                await coordinator.StopMemberAsync(leave: false).ConfigureAwait(false);
                if (runHasEnded) return StandbyEnd.RunEnded;
            }
        }
        catch
        {
            await coordinator.StopMemberAsync(leave: true).ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Follows one coordinator after another, until the run ends, or this member leads or is of no more use.</summary>
    private async Task FollowAsync(ClusterMember member, CancellationToken cancellation)
    {
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task sessions = RunSessionsAsync(member, end.Token);
        await Task.WhenAny(sessions, member.Singleton, member.System.WhenTerminated).ConfigureAwait(false);
        await end.CancelAsync().ConfigureAwait(false);
        try
        {
            await sessions.ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            // The member leads, or has ended.
        }
        catch (InvalidOperationException) when (member.IsShuttingDown)
        {
            // Akka starts no actor then.
        }
    }

    private async Task RunSessionsAsync(ClusterMember member, CancellationToken cancellation)
    {
        while (true)
        {
            if (hasFollowed) following(null);
            FoundCoordinator? found = await FindAsync(member, cancellation).ConfigureAwait(false);

            // An actor system can join only one cluster.
            if (runHasEnded || (member.HasJoined && (found is null || !member.Includes(found.Greeting.Uid)))) return;
            if (found is null)
            {
                member.JoinItself();
                await member.Singleton.WaitAsync(cancellation).ConfigureAwait(false);
                return;
            }

            Closing? closing = await CopyAsync(member, found, cancellation).ConfigureAwait(false);
            runHasEnded = closing is { RunEnded: true };
            if (closing is { Stopped: true }) mayTakeOver = false;
            if (closing is { Stopped: true } || runHasEnded) return;
        }
    }

    /// <summary>Null if no coordinator has answered for so long that this standby must act.</summary>
    private async Task<FoundCoordinator?> FindAsync(ClusterMember member, CancellationToken cancellation)
    {
        // While it is a member, Akka decides who takes over, and the limit is only for a cluster that comes to no decision.
        // A coordinator that has just given way knows that there is another, and is as patient.
        double limit = !mayTakeOver ? double.PositiveInfinity : member.IsUp || !hasFollowed ? config.LostAfter : config.Lease;
        try
        {
            FoundCoordinator? found = await search.FindWithinAsync(limit, RequireUsable, cancellation).ConfigureAwait(false);
            if (found is not null && mayTakeOver) search.BeginAgain();
            return found;
        }
        catch (WorkerException) when (Files.IsFinished)
        {
            // It was started again on a finished copy, and nobody has extended the run.
            runHasEnded = true;
            return null;
        }
    }

    private void RequireUsable(FoundCoordinator found)
    {
        if (found.Greeting.Uid == coordinator.Member?.Uid) throw JoinsItself();
        if (found.Greeting.Run is null) throw new IOException("it has no run or sweep to copy");
        if (Files.Id is not null && Files.Id != found.Greeting.Run)
        {
            throw new SetupException(
                $"{Files.Path} holds another run than the one at {found.Reached}, and is never overwritten. Choose another folder.");
        }

        bool isLocal = IPAddress.TryParse(coordinator.Member?.Address.Host, out IPAddress? own) && IPAddress.IsLoopback(own);
        if (isLocal && !IPAddress.IsLoopback(found.Reached.Address))
        {
            throw new SetupException(
                $"Workers on other machines cannot reach this standby at {coordinator.Address}. Listen on 0.0.0.0, or on this " +
                "machine's address in the cluster's network.");
        }
    }

    private SetupException JoinsItself() => new($"{search.Join} is this standby's own address. Give --join the coordinator's.");

    /// <returns>How the coordinator ended the session; null if it was lost.</returns>
    private async Task<Closing?> CopyAsync(ClusterMember member, FoundCoordinator found, CancellationToken cancellation)
    {
        hasFollowed = true;
        following(HostPort.Of(found.Address).ToString());
        Application application = AdmissionCheck.Apply(threads: 1, build) with { IsStandby = true };
        var session = new WorkerSession(found.Address, application, build, config, search, coordinator.Log);
        using var end = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task<Closing?> running = session.RunAsync(member.System, end.Token);
        if (running.IsFaulted) return await running.ConfigureAwait(false);
        try
        {
            await Task.Run(() => StoreCopiesAsync(session, member), CancellationToken.None).ConfigureAwait(false);
        }
        catch (Exception error)
        {
            await end.CancelAsync().ConfigureAwait(false);
            await ((Task)running).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            if (error is InvalidDataException) return null;
            throw;
        }

        return await running.ConfigureAwait(false);
    }

    private async Task StoreCopiesAsync(WorkerSession session, ClusterMember member)
    {
        var receiver = new CopyReceiver(Files);
        bool isFirst = true;
        await foreach (ICopyMessage message in session.Copies.Reader.ReadAllAsync().ConfigureAwait(false))
        {
            if (receiver.Receive(message) is not { } receipt) continue;
            if (message is CopyMark { IsWhole: true } mark)
            {
                if (isFirst && !mark.IsExact)
                    coordinator.Log.Warning("{Folder:l} is ahead of the coordinator, and is left alone until that catches up", Files.Path);
                isFirst = false;
                if (!mayTakeOver)
                    coordinator.Log.Information("{Folder:l} has a copy of the run, and this standby can take over", Files.Path);
                mayTakeOver = true;
                member.Join(session.Coordinator);
            }

            session.Link!.Send(receipt);
        }
    }
}
