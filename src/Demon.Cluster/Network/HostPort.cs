using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Demon.Cluster.Network;

/// <summary>An address as a user types it: a host name or an IPv4 address, and a port.</summary>
internal sealed record HostPort(string Host, int Port)
{
    private static readonly TimeSpan LookupLimit = TimeSpan.FromSeconds(10);

    /// <param name="text">HOST:PORT.</param>
    /// <param name="purpose">What the address is for, to complete "The address to …".</param>
    /// <param name="defaultPort">The port if the text has none; null if it must have one.</param>
    /// <exception cref="SetupException">The text is no such address.</exception>
    public static HostPort Parse(string text, string purpose, int? defaultPort = null)
    {
        string[] parts = text.Trim().Split(':');
        string host = parts[0].ToLowerInvariant();
        int port = defaultPort ?? -1;
        string? fault = text.Contains("//", StringComparison.Ordinal) ? "must not be a URL"
            : parts.Length > 2 ? "has several colons (IPv6 is not supported)"
            : !IsHost(host) ? "has no valid host name"
            : parts.Length == 1 ? (defaultPort is null ? "has no port" : null)
            : int.TryParse(parts[1], NumberStyles.None, CultureInfo.InvariantCulture, out port) && port <= IPEndPoint.MaxPort ? null
            : $"has a port that is not a number from 0 to {IPEndPoint.MaxPort}";
        return fault is null ? new HostPort(host, port)
            : throw new SetupException($"The address to {purpose}, '{text}', {fault}. Write it as HOST:PORT, such as node01:7400.");
    }

    /// <exception cref="SetupException">The name has no IPv4 address.</exception>
    public async Task<IPEndPoint> ResolveAsync(CancellationToken cancellation)
    {
        if (IPAddress.TryParse(Host, out IPAddress? literal)) return new IPEndPoint(literal, Port);
        string unknown = $"Cannot resolve the host name '{Host}' to an IPv4 address. Check its spelling, or give the address itself.";
        try
        {
            IPAddress[] found = await Dns.GetHostAddressesAsync(Host, AddressFamily.InterNetwork, cancellation)
                .WaitAsync(LookupLimit, cancellation).ConfigureAwait(false);
            return found.Length > 0 ? new IPEndPoint(found[0], Port) : throw new SetupException(unknown);
        }
        catch (Exception error) when (error is SocketException or TimeoutException)
        {
            throw new SetupException(unknown, error);
        }
    }

    public override string ToString() => $"{Host}:{Port}";

    // Digits and dots must make a whole address: the system would read "10.1" as 10.0.0.1, and "7400" as 0.0.28.232.
    private static bool IsHost(string host) => host.All(c => char.IsAsciiDigit(c) || c == '.')
        ? IPAddress.TryParse(host, out IPAddress? address) && address.ToString() == host
        : host.All(char.IsAscii) && Uri.CheckHostName(host) == UriHostNameType.Dns;
}
