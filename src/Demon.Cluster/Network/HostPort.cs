using System.Collections.Concurrent;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using Akka.Actor;
using Demon.Cluster.Hosting;

namespace Demon.Cluster.Network;

/// <summary>An address as a user types it: a host name or an IPv4 address, and a port.</summary>
internal sealed record HostPort(string Host, int Port)
{
    private static readonly TimeSpan LookupLimit = TimeSpan.FromSeconds(10);
    private static readonly ConcurrentDictionary<HostPort, IPAddress> Preferred = new();

    public static HostPort Of(Address address) => new(address.Host!, address.Port!.Value);

    public static bool IsValid(string? text) => text?.Split(':') is [var host, var port] && IsHost(host) && IsPort(port, out _);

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
            : IsPort(parts[1], out port) ? null
            : $"has a port that is not a number from 0 to {IPEndPoint.MaxPort}";
        return fault is null ? new HostPort(host, port)
            : throw new SetupException($"The address to {purpose}, '{text}', {fault}. Write it as HOST:PORT, such as node01:7400.");
    }

    /// <summary>All IPv4 addresses of the name, and first the one that was last preferred.</summary>
    /// <exception cref="SetupException">It has none.</exception>
    public async Task<IPEndPoint[]> ResolveAsync(CancellationToken cancellation)
    {
        if (IPAddress.TryParse(Host, out IPAddress? literal)) return [new IPEndPoint(literal, Port)];
        string unknown = $"Cannot resolve the host name '{Host}' to an IPv4 address. Check its spelling, or give the address itself.";
        try
        {
            IPAddress[] found = await Dns.GetHostAddressesAsync(Host, AddressFamily.InterNetwork, cancellation)
                .WaitAsync(LookupLimit, cancellation).ConfigureAwait(false);
            if (found.Length == 0) throw new SetupException(unknown);
            IPAddress? preferred = Preferred.GetValueOrDefault(this);
            return [.. found.Distinct().OrderByDescending(one => one.Equals(preferred)).Select(one => new IPEndPoint(one, Port))];
        }
        catch (Exception error) when (error is SocketException or TimeoutException)
        {
            throw new SetupException(unknown, error);
        }
    }

    /// <summary>Notes the address at which something answered, so that the next connection does not wait for the others to fail.</summary>
    public void Prefer(IPAddress address) => Preferred[this] = address;

    /// <summary>The actor system of a coordinator at this address.</summary>
    public Address ToAkka(string protocol) => new(protocol, Hocon.SystemName, Host, Port);

    public override string ToString() => $"{Host}:{Port}";

    private static bool IsPort(string text, out int port) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out port) && port <= IPEndPoint.MaxPort;

    // Digits and dots must make a whole address: the system would read "10.1" as 10.0.0.1, and "7400" as 0.0.28.232.
    private static bool IsHost(string host) => host.All(c => char.IsAsciiDigit(c) || c == '.')
        ? IPAddress.TryParse(host, out IPAddress? address) && address.ToString() == host
        : host.All(char.IsAscii) && Uri.CheckHostName(host) == UriHostNameType.Dns;
}
