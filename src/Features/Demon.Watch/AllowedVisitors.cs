using System.Net;

namespace Demon.Watch;

/// <summary>
/// Decides who may see the live page. A request must come from this machine and name a known host, so that another site cannot reach the
/// page by pointing a name of its own at 127.0.0.1. The proxies are the values of --allow-host.
/// </summary>
internal sealed class AllowedVisitors(IEnumerable<string> proxies)
{
    private readonly string[] hosts = ["127.0.0.1", "localhost", "::1", .. proxies.Select(RequireHost)];

    /// <summary>Says why a request is refused, or gives null. The host's port does not count, since a tunnel may change it.</summary>
    public string? Refusal(IPAddress from, string? hostHeader)
    {
        if (!IPAddress.IsLoopback(from)) return "This page is only for the machine that serves it. From another, use an SSH tunnel.";
        if (HostIn(hostHeader) is not { } host) return "The request names no host.";
        if (hosts.Contains(host)) return null;
        return $"This page does not answer to the name {host}. If that is your proxy, start demon watch with: --allow-host {host}";
    }

    private static string RequireHost(string name) => HostIn(name) ?? throw new BadInputException(
        $"--allow-host needs the host name in the browser's address, such as hub.example.org, not \"{Spelling.Excerpt(name)}\".");

    /// <summary>The host in a name or a whole address, in lower case and in ASCII.</summary>
    private static string? HostIn(string? text)
    {
        string? address = text?.Contains("://", StringComparison.Ordinal) == true ? text : $"http://{text}";
        bool hasHost = Uri.TryCreate(address, UriKind.Absolute, out Uri? uri) && uri.HostNameType is not UriHostNameType.Basic;
        return hasHost ? uri!.IdnHost : null;
    }
}
