using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace Demon.Cluster.Network;

/// <summary>
/// What a plain socket finds at an address. Akka would retry for ever without saying what is wrong, and it shuts its actor system down
/// when it dials a peer whose certificate it refuses. The connection stays open until the probe is disposed of: the peer may still be
/// finishing the handshake, and would log an error.
/// </summary>
internal sealed class ConnectionProbe : IDisposable
{
    private static readonly TimeSpan ConnectLimit = TimeSpan.FromSeconds(5);

    private readonly TcpClient client = new(AddressFamily.InterNetwork);

    private ConnectionProbe(IPEndPoint endPoint) => EndPoint = endPoint;

    public IPEndPoint EndPoint { get; }

    /// <summary>This machine's address on the way there; null if no connection was made.</summary>
    public IPAddress? Outward { get; private set; }

    public bool SawCertificate { get; private set; }

    /// <summary>Why the peer's certificate is not trusted, if it is not.</summary>
    public string? Objection { get; private set; }

    public bool TimedOut { get; private set; }

    /// <summary>Why the connection or its TLS handshake failed; null if all went well.</summary>
    public string? Failure { get; private set; }

    /// <param name="endPoint">Where to connect.</param>
    /// <param name="handshakeLimit">How long a TLS handshake may take; null for none.</param>
    /// <param name="keys">Null to see only whether the peer offers a certificate.</param>
    /// <param name="cancellation">Ends the probe with an exception.</param>
    public static async Task<ConnectionProbe> RunAsync(
        IPEndPoint endPoint, TimeSpan? handshakeLimit, Credentials? keys, CancellationToken cancellation)
    {
        var probe = new ConnectionProbe(endPoint);
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(ConnectLimit);
        try
        {
            await probe.client.ConnectAsync(endPoint, limit.Token).ConfigureAwait(false);
            probe.Outward = ((IPEndPoint)probe.client.Client.LocalEndPoint!).Address;
            if (handshakeLimit is not { } time) return probe;

            limit.CancelAfter(time);
            using var stream = new SslStream(probe.client.GetStream(), leaveInnerStreamOpen: true);
            var options = new SslClientAuthenticationOptions
            {
                TargetHost = endPoint.Address.ToString(),
                ClientCertificates = keys is null ? null : [keys.Own],
                LocalCertificateSelectionCallback = keys is null ? null : (_, _, _, _, _) => keys.Own,
                RemoteCertificateValidationCallback = (_, certificate, _, _) => probe.Validate(certificate, keys),
            };
            await stream.AuthenticateAsClientAsync(options, limit.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException or OperationCanceledException)
        {
            probe.Dispose();
            cancellation.ThrowIfCancellationRequested();
            probe.TimedOut = limit.IsCancellationRequested;
            probe.Failure = error switch
            {
                SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "nothing listens there",
                SocketException => error.Message.ToLowerInvariant(),
                _ => "no answer",
            };
        }

        return probe;
    }

    public void Dispose() => client.Dispose();

    private bool Validate(X509Certificate? certificate, Credentials? keys)
    {
        SawCertificate = true;
        Objection = keys?.Objection(certificate as X509Certificate2);
        return keys is not null && Objection is null;
    }
}
