using System.Net;
using Akka.Actor;
using Akka.Event;
using Akka.Remote;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Membership;

/// <summary>A coordinator or a standby that answered.</summary>
/// <param name="Address">What it calls itself. Akka drops whatever is sent to it under any other name.</param>
/// <param name="Greeting">What it said.</param>
/// <param name="Reached">Where it was reached.</param>
/// <param name="Outward">This machine's address on the way there.</param>
internal sealed record FoundCoordinator(Address Address, Greeting Greeting, IPEndPoint Reached, IPAddress Outward);

/// <summary>
/// Asks who is at an address. Each question has a small actor system of its own, which the <see cref="ReceptionActor"/> there greets
/// as soon as it connects. So the answer comes under any name of that node, and a failure harms no other connection.
/// </summary>
internal sealed class Scout(Node node)
{
    private static readonly TimeSpan LongestAnswer = TimeSpan.FromSeconds(40);

    // Doubles whenever it runs out: an overloaded coordinator that is given up on has done the work of the handshake for nothing.
    private TimeSpan answerLimit = TimeSpan.FromSeconds(5);

    /// <param name="address">Whom to ask.</param>
    /// <param name="own">What to say of this node.</param>
    /// <param name="cancellation">Ends the question with an exception.</param>
    /// <exception cref="IOException">No coordinator answered; one may yet.</exception>
    /// <exception cref="SetupException">The address is not safe, or a coordinator is there and the two will never agree.</exception>
    public async Task<FoundCoordinator> AskAsync(HostPort address, Greeting own, CancellationToken cancellation)
    {
        using ConnectionProbe probe = await ConnectAsync(address, cancellation).ConfigureAwait(false);
        string coordinator = $"coordinator at {probe.EndPoint}";
        if (probe.Objection is { } objection)
            throw new SetupException($"The certificate of the {coordinator} {objection}. Copy its folder of keys to this node.");
        if (probe.TimedOut) throw TimedOut();
        if (probe is { Failure: not null, SawCertificate: true }) throw new IOException("it did not accept this node's certificate");

        // Only an answer shows that a peer without a certificate is a coordinator without TLS, and not a dying one.
        FoundCoordinator? found = await ListenForGreetingAsync(address, probe, own, cancellation).ConfigureAwait(false);
        if (found is not null && node.Credentials is not null && !probe.SawCertificate)
            throw new SetupException($"The {coordinator} does not use TLS, and this node has keys. Give --keys to both, or to neither.");
        if (found is not null) return found;

        if (node.Credentials is null)
        {
            using ConnectionProbe secure =
                await ConnectionProbe.RunAsync(probe.EndPoint, answerLimit, null, cancellation).ConfigureAwait(false);
            if (secure.SawCertificate)
                throw new SetupException($"The {coordinator} uses TLS, and this node has no keys. Give it --keys with the same keys.");
        }

        throw new IOException("what listens there hung up; it is stopping, or is no coordinator");
    }

    /// <summary>The probe of the first of the name's addresses at which something listens.</summary>
    private async Task<ConnectionProbe> ConnectAsync(HostPort address, CancellationToken cancellation)
    {
        IPEndPoint[] endPoints;
        try
        {
            endPoints = await address.ResolveAsync(cancellation).ConfigureAwait(false);
        }
        catch (SetupException error)
        {
            // A container's name resolves only while the container runs.
            throw new IOException("that name does not resolve", error);
        }

        string? failure = null;
        foreach (IPEndPoint endPoint in endPoints)
        {
            node.RequireSafe(endPoint.Address);
            TimeSpan? handshakeLimit = node.Credentials is null ? null : answerLimit;
            ConnectionProbe probe =
                await ConnectionProbe.RunAsync(endPoint, handshakeLimit, node.Credentials, cancellation).ConfigureAwait(false);
            failure ??= probe.Failure;
            if (probe.Outward is null) continue;
            address.Prefer(endPoint.Address);
            return probe;
        }

        throw new IOException(failure);
    }

    /// <summary>Null if the peer hangs up.</summary>
    private async Task<FoundCoordinator?> ListenForGreetingAsync(
        HostPort address, ConnectionProbe probe, Greeting own, CancellationToken cancellation)
    {
        ActorSystem system = node.StartScout(probe.Outward!, useTls: probe.SawCertificate);
        try
        {
            var answer = new TaskCompletionSource<FoundCoordinator?>(TaskCreationOptions.RunContinuationsAsynchronously);
            Address peer = address.ToAkka(Node.AddressOf(system).Protocol);
            system.ActorOf(Props.Create<ListeningActor>(peer, own, probe, answer), ReceptionActor.Name);
            return await answer.Task.WaitAsync(answerLimit, cancellation).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            throw TimedOut();
        }
        finally
        {
            await system.Terminate().ConfigureAwait(false);
        }
    }

    private IOException TimedOut()
    {
        if (answerLimit < LongestAnswer) answerLimit *= 2;
        return new IOException("what listens there does not answer; it is stalled, a worker, or a coordinator of an earlier release");
    }

    private sealed class ListeningActor(Address peer, Greeting own, ConnectionProbe probe, TaskCompletionSource<FoundCoordinator?> answer)
        : UntypedActor
    {
        protected override void PreStart()
        {
            Context.System.EventStream.Subscribe<DisassociatedEvent>(Self);
            Context.ActorSelection(ReceptionActor.At(peer)).Tell(own, Self);
        }

        protected override void PostStop() => answer.TrySetResult(null);

        protected override void OnReceive(object message) => answer.TrySetResult(
            message is Greeting greeting ? new FoundCoordinator(Sender.Path.Address, greeting, probe.EndPoint, probe.Outward!) : null);
    }
}
