using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;
using Demon.Cluster.Hosting;

namespace Demon.Cluster.Network;

/// <summary>A coordinator that answered.</summary>
/// <param name="Address">What it calls itself. Akka drops, silently, whatever is sent to it under any other name.</param>
/// <param name="Uid">Its incarnation: a restarted coordinator has another.</param>
/// <param name="Outward">This machine's address on the way there.</param>
internal sealed record FoundCoordinator(HostPort Address, ulong Uid, IPAddress Outward);

/// <summary>
/// A worker's first contact, on a plain socket. It finds out whether a coordinator is there, what it calls itself, and whether the
/// two agree about TLS: Akka would retry for ever without saying what is wrong.
/// </summary>
internal sealed class ConnectionProbe(Credentials? keys)
{
    private const double ConnectSeconds = 5, LongestAnswerSeconds = 40;

    // Doubles whenever it runs out: an overloaded coordinator that is given up on has done the work of the handshake for nothing.
    private double answerSeconds = 5;

    /// <exception cref="IOException">No coordinator answered; one may yet.</exception>
    /// <exception cref="SetupException">One is there, and the two will never agree.</exception>
    public async Task<FoundCoordinator> RunAsync(IPEndPoint endPoint, CancellationToken cancellation)
    {
        Attempt attempt = await TryAsync(endPoint, tls: keys is not null, keys, cancellation).ConfigureAwait(false);
        if (attempt.Found is { } found) return found;
        if (attempt.Objection is { } objection)
            throw new SetupException(
                $"The certificate of the coordinator at {endPoint} {objection}. Copy its folder of keys to this node.");
        if (!attempt.Connected) throw new IOException(attempt.Failure);

        Attempt other = await TryAsync(endPoint, tls: keys is null, credentials: null, cancellation).ConfigureAwait(false);
        if (keys is null && other.SawCertificate)
            throw new SetupException(
                $"The coordinator at {endPoint} uses TLS, and this worker has no keys. Give it --keys with the same keys.");
        if (keys is not null && other.Found is not null)
            throw new SetupException(
                $"The coordinator at {endPoint} does not use TLS, and this worker has keys. Give --keys to both, or to neither.");
        throw new IOException(attempt.SawCertificate
            ? "it stalled, or did not accept this worker's certificate"
            : "what listens there is stalled, or no coordinator");
    }

    private async Task<Attempt> TryAsync(IPEndPoint endPoint, bool tls, Credentials? credentials, CancellationToken cancellation)
    {
        var attempt = new Attempt();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(TimeSpan.FromSeconds(ConnectSeconds));
        try
        {
            using var client = new TcpClient(AddressFamily.InterNetwork);
            await client.ConnectAsync(endPoint, limit.Token).ConfigureAwait(false);
            attempt.Connected = true;
            limit.CancelAfter(TimeSpan.FromSeconds(answerSeconds));
            var local = (IPEndPoint)client.Client.LocalEndPoint!;
            using Stream stream = tls ? new SslStream(client.GetStream()) : client.GetStream();
            if (stream is SslStream secure)
            {
                var options = new SslClientAuthenticationOptions
                {
                    TargetHost = endPoint.Address.ToString(),
                    ClientCertificates = credentials is null ? null : [credentials.Own],
                    LocalCertificateSelectionCallback = credentials is null ? null : (_, _, _, _, _) => credentials.Own,
                    RemoteCertificateValidationCallback = (_, certificate, _, _) => attempt.Validate(certificate, credentials),
                };
                await secure.AuthenticateAsClientAsync(options, limit.Token).ConfigureAwait(false);
            }

            (string system, HostPort address, ulong uid) = await Handshake.ExchangeAsync(stream, local, limit.Token).ConfigureAwait(false);
            if (system == Hocon.SystemName) attempt.Found = new FoundCoordinator(address, uid, local.Address);
        }
        catch (Exception error) when (error is IOException or SocketException or AuthenticationException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            if (attempt.Connected && limit.IsCancellationRequested) answerSeconds = Math.Min(2 * answerSeconds, LongestAnswerSeconds);
            attempt.Failure = error switch
            {
                SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "nothing listens there",
                SocketException => error.Message.ToLowerInvariant(),
                _ => "no answer",
            };
        }

        return attempt;
    }

    private sealed class Attempt
    {
        public bool Connected { get; set; }

        public bool SawCertificate { get; private set; }

        public string? Objection { get; private set; }

        public string? Failure { get; set; }

        public FoundCoordinator? Found { get; set; }

        public bool Validate(X509Certificate? certificate, Credentials? credentials)
        {
            SawCertificate = true;
            Objection = credentials?.Objection(certificate as X509Certificate2);
            return credentials is not null && Objection is null;
        }
    }
}
