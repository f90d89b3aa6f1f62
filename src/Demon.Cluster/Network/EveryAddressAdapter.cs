using System.Net;
using Akka.Actor;
using Akka.Remote.Transport;

namespace Demon.Cluster.Network;

/// <summary>A transport adapter that dials each address of a host name in turn, until one answers.</summary>
internal sealed class EveryAddressAdapter : ITransportAdapterProvider
{
    public Transport Create(Transport wrappedTransport, ExtendedActorSystem system) => new EveryAddressTransport(wrappedTransport);

    private sealed class EveryAddressTransport(Transport wrapped) : Transport
    {
        public override string SchemeIdentifier => wrapped.SchemeIdentifier;

        public override long MaximumPayloadBytes => wrapped.MaximumPayloadBytes;

        public override Task<(Address, TaskCompletionSource<IAssociationEventListener>)> Listen() => wrapped.Listen();

        public override bool IsResponsibleFor(Address remote) => wrapped.IsResponsibleFor(remote);

        public override Task<bool> Shutdown() => wrapped.Shutdown();

        public override async Task<AssociationHandle> Associate(Address remoteAddress)
        {
            IPEndPoint[] endPoints = await HostPort.Of(remoteAddress).ResolveAsync(CancellationToken.None).ConfigureAwait(false);
            for (int i = 0; ; i++)
            {
                try
                {
                    return await wrapped.Associate(remoteAddress.WithHost(endPoints[i].Address.ToString())).ConfigureAwait(false);
                }
                catch (InvalidAssociationException) when (i + 1 < endPoints.Length)
                {
                    // Only the last address's failure is reported.
                }
            }
        }
    }
}
