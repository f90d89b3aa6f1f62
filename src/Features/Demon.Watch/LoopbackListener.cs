using System.Net;
using System.Net.Sockets;

namespace Demon.Watch;

/// <summary>
/// Opens a port on the loopback address. HttpListener cannot serve here: on Windows it listens on every interface, and elsewhere it
/// passes on requests for a proxy's host name only if it listens at that host's address.
/// </summary>
internal static class LoopbackListener
{
    public const int UsualPort = 8470;

    private const int PortsTried = 50;

    /// <summary>Port 0 is any free port, and null is the first free one from <see cref="UsualPort"/>.</summary>
    public static TcpListener Start(int? port)
    {
        if (port is < 0 or > IPEndPoint.MaxPort)
            throw new BadInputException($"--port must be from 1 to {IPEndPoint.MaxPort}, or 0 for any free port.");

        for (int attempt = 0; ; attempt++)
        {
            int candidate = port ?? UsualPort + attempt;
            var listener = new TcpListener(IPAddress.Loopback, candidate);
            try
            {
                listener.Start();
                return listener;
            }
            catch (SocketException error)
            {
                listener.Dispose();
                if (port is null && attempt < PortsTried) continue;
                string cause = error.SocketErrorCode == SocketError.AddressAlreadyInUse
                    ? "is in use"
                    : $"cannot be used: {error.Message.TrimEnd('.')}";
                throw new BadInputException($"Port {candidate} {cause}. Choose another with --port, or leave that out to get a free one.");
            }
        }
    }
}
