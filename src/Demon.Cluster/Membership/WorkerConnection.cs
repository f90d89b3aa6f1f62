using Akka.Cluster;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Membership;

/// <summary>A member of the cluster as the coordinator knows it. The properties are set in this order, as it is admitted.</summary>
internal sealed class WorkerConnection(Member member, double now)
{
    public Member Member => member;

    public double LastHeard { get; set; } = now;

    /// <summary>Set by its first message.</summary>
    public Link? Link { get; set; }

    public Hello? Hello { get; set; }

    /// <summary>Set if it is refused.</summary>
    public Refusal? Refusal { get; set; }

    /// <summary>Set if it is admitted.</summary>
    public WorkerRecord? Record { get; set; }
}
