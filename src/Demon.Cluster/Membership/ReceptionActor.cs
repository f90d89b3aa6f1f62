using Akka.Actor;
using Akka.Event;
using Akka.Remote;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Serilog;

namespace Demon.Cluster.Membership;

/// <summary>Runs on every member of the cluster, and greets each <see cref="Scout"/> that connects.</summary>
internal sealed class ReceptionActor(CoordinatorNode coordinator, ILogger log) : UntypedActor
{
    /// <summary>The same in every release, so that a worker of an earlier release can be told why it is refused.</summary>
    public const string Name = "reception";

    public static ActorPath At(Address address) => new RootActorPath(address) / "user" / Name;

    protected override void PreStart() => Context.System.EventStream.Subscribe<AssociatedEvent>(Self);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case AssociatedEvent { RemoteAddress: { System: Node.ScoutName } scout }:
                Context.ActorSelection(At(scout)).Tell(coordinator.Greet(), Self);
                break;
            case Greeting { Leads: true } rival when rival.Run == coordinator.Files?.Id:
                coordinator.Others.Learn(rival.Coordinators);
                break;
            case Hello earlier:
                string objection = AdmissionCheck.OtherCode(earlier);
                log.Warning("Refused worker {Worker:l}: {Objection:l}", AdmissionCheck.NameOf(earlier), objection);
                Sender.Tell(new Refusal(objection), Self);
                break;
        }
    }
}
