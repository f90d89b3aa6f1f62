using System.Net;
using System.Net.Sockets;
using Demon.Experiments;

namespace Demon.Reports.Watching;

/// <summary>
/// Starts the runtime's web server on the loopback address. It answers only requests that name the hosts in its prefixes, so another
/// site cannot reach it by pointing a name of its own at 127.0.0.1.
/// </summary>
internal static class LoopbackListener
{
    public const int UsualPort = 8470;

    private const int PortsTried = 50;

    /// <param name="port">0 for any free port; null for the first free one from <see cref="UsualPort"/>.</param>
    public static (HttpListener Listener, int Port) Start(int? port)
    {
        if (port is < 0 or > IPEndPoint.MaxPort)
            throw new BadInputException($"--port must be from 1 to {IPEndPoint.MaxPort}, or 0 for any free port.");

        // On Unix a prefix listens only at its host's first address. Were that ::1 for localhost, a tunnel to 127.0.0.1 would be refused.
        AppContext.SetSwitch("System.Net.DisableIPv6", !OperatingSystem.IsWindows());
        string[] hosts = LocalhostIsLoopback() ? ["127.0.0.1", "localhost"] : ["127.0.0.1"];
        WarmUp(hosts);
        for (int attempt = 0; ; attempt++)
        {
            int candidate = port ?? UsualPort + attempt;
            try
            {
                candidate = RequireFree(candidate);
                return (Listen(hosts, candidate), candidate);
            }
            catch (Exception error) when (error is SocketException or HttpListenerException)
            {
                if (port is null or 0 && attempt < PortsTried) continue;
                string cause = error is SocketException { SocketErrorCode: SocketError.AddressAlreadyInUse }
                    ? "is in use"
                    : $"cannot be used: {error.Message.TrimEnd('.')}";
                throw new BadInputException($"Port {candidate} {cause}. Choose another with --port, or leave that out to get a free one.");
            }
        }
    }

    /// <returns>The port, which for 0 the system has chosen.</returns>
    private static int RequireFree(int port)
    {
        using var probe = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        probe.Bind(new IPEndPoint(IPAddress.Loopback, port));
        return ((IPEndPoint)probe.LocalEndPoint!).Port;
    }

    /// <summary>
    /// HttpListener on Unix fails if a connection comes while it starts, and a page that was left open keeps trying to connect. A first
    /// start on a port that nobody knows loads the code, and so cuts that moment from milliseconds to microseconds.
    /// </summary>
    private static void WarmUp(string[] hosts)
    {
        try
        {
            Listen(hosts, RequireFree(0)).Close();
        }
        catch (Exception error) when (error is SocketException or HttpListenerException)
        {
            // If the real start fails too, it says why.
        }
    }

    private static HttpListener Listen(string[] hosts, int port)
    {
        var listener = new HttpListener { IgnoreWriteExceptions = true };
        foreach (string host in hosts) listener.Prefixes.Add($"http://{host}:{port}/");
        listener.Start();
        return listener;
    }

    /// <summary>A bare container may not know the name, and a careless hosts file may give it another address.</summary>
    private static bool LocalhostIsLoopback()
    {
        try
        {
            return Dns.GetHostAddresses("localhost") is [var first, ..] && IPAddress.IsLoopback(first);
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
