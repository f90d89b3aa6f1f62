using System.Net;
using Akka.Actor;
using Demon.Cluster.Network;
using Demon.Cluster.Standbys;
using Demon.Cluster.Wire;
using Serilog;

namespace Demon.Cluster.Membership;

/// <summary>
/// A process's place among the coordinators of a run, whether it leads or stands by. It outlasts its <see cref="ClusterMember"/>s, and
/// keeps its address and its knowledge of the others.
/// </summary>
internal sealed class CoordinatorNode
{
    private IPEndPoint bind;

    private CoordinatorNode(Node node, IPEndPoint bind, ILogger log)
    {
        Node = node;
        Log = log;
        this.bind = bind;
    }

    public Node Node { get; }

    public ILogger Log { get; }

    /// <summary>Null between two actor systems.</summary>
    public ClusterMember? Member { get; private set; }

    /// <summary>The HOST:PORT at which others reach this node. It is empty until the first member has started.</summary>
    public string Address { get; private set; } = "";

    public KnownCoordinators Others { get; } = new();

    /// <summary>This node's address, and then the others'.</summary>
    public string[] Addresses => [.. Others.All.Prepend(Address).Distinct()];

    /// <summary>The folder of the run; null if there is none to copy, or none yet.</summary>
    public IRunFiles? Files { get; set; }

    /// <summary>Null unless this node leads.</summary>
    public Leadership? Leadership { get; set; }

    /// <summary>Checks the options and the port, and starts nothing yet.</summary>
    /// <exception cref="SetupException">The options cannot be used.</exception>
    public static async Task<CoordinatorNode> ClaimAsync(NetworkOptions options, ILogger log, CancellationToken cancellation)
    {
        var node = new Node(options, log);
        if (node.Listen is null) throw new SetupException("A coordinator on the network needs an address to listen on.");
        return new CoordinatorNode(node, node.Claim(await node.Listen.ResolveAsync(cancellation).ConfigureAwait(false)), log);
    }

    /// <summary>The member that runs, or else a new one that has joined no cluster.</summary>
    /// <exception cref="SetupException">Akka could not start.</exception>
    public ClusterMember StartMember()
    {
        if (Member is { System.WhenTerminated.IsCompleted: false }) return Member;
        Member = new ClusterMember(this, bind);
        Address = Member.Address.ToString();

        // If the system has chosen the port, the next member must have the same.
        if (bind.Port == 0 && Node.Advertise is null or { Port: 0 }) bind = new IPEndPoint(bind.Address, Member.Address.Port);
        Member.System.ActorOf(Props.Create<ReceptionActor>(this, Log), ReceptionActor.Name);
        return Member;
    }

    /// <inheritdoc cref="ClusterMember.StopAsync"/>
    public async Task StopMemberAsync(bool leave)
    {
        if (Member is not null) await Member.StopAsync(leave).ConfigureAwait(false);
        Member = null;
    }

    public Greeting Greet()
    {
        ClusterMember? member = Member;
        bool leads = Leadership is { Rival: null } && member is { Singleton.IsCompleted: true };
        return new Greeting(leads, member?.Uid ?? 0, Addresses, Files?.Id, Files?.RecentProgress ?? 0);
    }
}
