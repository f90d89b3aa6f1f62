using Akka.Actor;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Standbys;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Membership;

/// <summary>A worker or a standby as the coordinator knows it.</summary>
internal sealed class WorkerConnection(IActorRef session, Application application, Link link)
{
    public IActorRef Session => session;

    public Application Application => application;

    public Link Link => link;

    public string Name { get; } = AdmissionCheck.NameOf(application.Hello);

    public double LastHeard { get; set; }

    /// <summary>Set if it is refused.</summary>
    public Refusal? Refusal { get; set; }

    /// <summary>Set if it is admitted as a worker.</summary>
    public WorkerRecord? Record { get; set; }

    /// <summary>Set if it is admitted as a standby.</summary>
    public CopySender? Copy { get; set; }

    public bool IsAdmitted => Record is not null || Copy is not null;
}
