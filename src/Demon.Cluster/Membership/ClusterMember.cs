using System.Net;
using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Tools.Singleton;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;

namespace Demon.Cluster.Membership;

/// <summary>
/// One actor system of a coordinator or a standby. It joins a cluster once, and Akka ends it if it is downed or a TLS handshake fails.
/// The run does not depend on it: the <see cref="CoordinatorNode"/> then starts another.
/// </summary>
internal sealed class ClusterMember
{
    private const string ManagerName = "leader";

    private static readonly TimeSpan LeaveLimit = TimeSpan.FromSeconds(4);

    private readonly TaskCompletionSource<IActorRef> singleton = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly Akka.Cluster.Cluster cluster;

    /// <exception cref="SetupException">Akka could not start.</exception>
    public ClusterMember(CoordinatorNode coordinator, IPEndPoint bind)
    {
        System = coordinator.Node.StartMember(bind);
        cluster = Akka.Cluster.Cluster.Get(System);
        Props registry =
            Props.Create<WorkerRegistryActor>(coordinator, singleton, coordinator.Log).WithDispatcher(InlineDispatcher.Dispatcher);
        System.ActorOf(ClusterSingletonManager.Props(registry, ClusterSingletonManagerSettings.Create(System)), ManagerName);
    }

    public ActorSystem System { get; }

    public HostPort Address => HostPort.Of(cluster.SelfAddress);

    /// <summary>Tells this actor system from an earlier one at the same address.</summary>
    public int Uid => cluster.SelfUniqueAddress.Uid;

    /// <summary>The registry of workers, once this member has become the one that leads.</summary>
    public Task<IActorRef> Singleton => singleton.Task;

    public bool HasJoined { get; private set; }

    public bool IsShuttingDown => CoordinatedShutdown.Get(System).ShutdownReason is not null;

    public bool IsUp => cluster.SelfMember.Status == MemberStatus.Up;

    /// <summary>The other members that the failure detector finds reachable.</summary>
    public IEnumerable<string> ReachablePeers => cluster.State.Members.Except(cluster.State.Unreachable)
        .Where(peer => peer.Status == MemberStatus.Up && peer.Address != cluster.SelfAddress && peer.Roles.Overlaps(cluster.SelfRoles))
        .Select(peer => HostPort.Of(peer.Address).ToString());

    public static ActorPath LeaderAt(Address address) => new RootActorPath(address) / "user" / ManagerName / "singleton";

    public bool Includes(int uid) => cluster.State.Members.Any(member => member.UniqueAddress.Uid == uid);

    /// <summary>It does nothing the second time.</summary>
    public void Join(Address address)
    {
        if (!HasJoined) cluster.Join(address);
        HasJoined = true;
    }

    /// <summary>Starts a new cluster, which this member leads.</summary>
    public void JoinItself() => Join(cluster.SelfAddress);

    /// <param name="leave">Whether other members go on, and should not have to find out by their failure detectors.</param>
    public async Task StopAsync(bool leave)
    {
        if (leave && IsUp && ReachablePeers.Any())
        {
            Task leaving = CoordinatedShutdown.Get(System).Run(CoordinatedShutdown.ClusterLeavingReason.Instance);
            await Task.WhenAny(leaving, Task.Delay(LeaveLimit)).ConfigureAwait(false);
        }

        await System.Terminate().ConfigureAwait(false);
    }
}
