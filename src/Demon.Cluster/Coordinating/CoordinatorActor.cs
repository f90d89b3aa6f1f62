using Akka.Actor;
using Demon.Cluster.Hosting;

namespace Demon.Cluster.Coordinating;

/// <summary>Runs a <see cref="Coordinator"/>.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "An actor's life ends in PostStop.")]
internal sealed class CoordinatorActor : UntypedActor
{
    private readonly Coordinator coordinator;

    public CoordinatorActor(TrainingRequest request, IActorRef dispatcher, Func<string, Exception> objectiveFailure) =>
        coordinator = new Coordinator(request, Self.Tell, dispatcher.Tell, objectiveFailure);

    public static Props For(TrainingRequest request, IActorRef dispatcher, Func<string, Exception> objectiveFailure) =>
        Props.Create<CoordinatorActor>(request, dispatcher, objectiveFailure).WithDispatcher(InlineDispatcher.Dispatcher);

    protected override void PostStop() => coordinator.Dispose();

    protected override void OnReceive(object message)
    {
        coordinator.Receive(message);
        if (coordinator.HasEnded) Context.Stop(Self);
    }
}
