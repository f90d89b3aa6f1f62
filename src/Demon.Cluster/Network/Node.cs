using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Reflection;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Remote.Transport.DotNetty;
using Demon.Cluster.Hosting;
using Serilog;

namespace Demon.Cluster.Network;

/// <summary>A process's place on the network: its options, checked, and the actor systems that it starts there.</summary>
internal sealed class Node
{
    public const string CoordinatorRole = "coordinator", WorkerRole = "worker";

    private readonly NetworkOptions options;
    private readonly ILogger log;
    private double nextComplaint;

    /// <exception cref="SetupException">An address is malformed, or the keys or the configuration cannot be used.</exception>
    public Node(NetworkOptions options, ILogger log)
    {
        this.options = options;
        this.log = log;
        Listen = options.Listen is null ? null : HostPort.Parse(options.Listen, "listen on");
        Advertise = options.Advertise is null ? null : HostPort.Parse(options.Advertise, "advertise", defaultPort: 0);
        if (Advertise?.Host == "0.0.0.0") throw new SetupException("Nobody can reach 0.0.0.0. Advertise this machine's name or address.");
        Cryptography.Prepare();
        Credentials = options.Keys is null ? null : Credentials.Load(options.Keys, log);
        Config = ClusterConfig.Load(options.ConfigFile);
    }

    /// <summary>The release, without the commit: a build from a source archive has none.</summary>
    public static string Version { get; } =
        typeof(Node).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public HostPort? Listen { get; }

    public HostPort? Advertise { get; }

    public Credentials? Credentials { get; }

    public ClusterConfig Config { get; }

    public static string SourceRole(string fingerprint) => $"source-{fingerprint}";

    /// <exception cref="SetupException">The address is beyond loopback, with no keys and no consent.</exception>
    public void RequireSafe(IPAddress address)
    {
        if (Credentials is null && !options.Insecure && !IPAddress.IsLoopback(address))
        {
            throw new SetupException(
                $"{address} is beyond loopback, where anyone on the network could join or falsify scores. Give --keys DIR " +
                "(made by `demon keygen DIR`), or --insecure on a network that you trust.");
        }
    }

    /// <summary>Resolves <see cref="Listen"/>, and checks that it may be bound and can be.</summary>
    /// <exception cref="SetupException">It cannot.</exception>
    public async Task<IPEndPoint> ClaimAsync(CancellationToken cancellation) =>
        Claim(await Listen!.ResolveAsync(cancellation).ConfigureAwait(false));

    /// <summary>The same with the address that <see cref="Listen"/> has been resolved to.</summary>
    public IPEndPoint Claim(IPEndPoint bind)
    {
        RequireSafe(bind.Address);
        try
        {
            using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
            socket.Bind(bind);
            socket.Listen();
            return bind;
        }
        catch (SocketException error)
        {
            throw new SetupException($"Cannot listen on {Listen}: " + error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "the port is in use. Choose another, or stop the process that has it.",
                SocketError.AddressNotAvailable => "that is not an address of this machine. Listen on 0.0.0.0, and give it to --advertise.",
                SocketError.AccessDenied => "permission is denied. Choose a port from 1024 up.",
                _ => error.Message,
            }, error);
        }
    }

    /// <param name="role">The cluster role.</param>
    /// <param name="bind">Where to listen.</param>
    /// <param name="outward">The address to advertise if <paramref name="bind"/> is every interface and the user named none.</param>
    /// <param name="fingerprint">A worker's source code, which it gives as a second role so that it is known from its first moment.</param>
    /// <exception cref="SetupException">Akka could not start.</exception>
    public ActorSystem Start(string role, IPEndPoint bind, IPAddress? outward = null, string? fingerprint = null)
    {
        string host = Advertise?.Host ?? (bind.Address.Equals(IPAddress.Any) ? outward ?? OutwardAddress() : bind.Address).ToString();
        string roles = fingerprint is null ? role : $"{role}, {SourceRole(fingerprint)}";
        Config place = ConfigurationFactory.ParseString($$"""
            akka.cluster { roles = [{{roles}}], seed-nodes = [] }
            akka.remote.dot-netty.tcp {
              hostname = "{{bind.Address}}", port = {{bind.Port}}
              public-hostname = "{{host}}", public-port = {{Advertise?.Port ?? 0}}
              enable-ssl = {{(Credentials is null ? "off" : "on")}}
            }
            """);
        Config common = role == WorkerRole ? Config.WorkerHocon : Config.Hocon;
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(place.WithFallback(common)));
        if (Credentials is not null)
        {
            setup = setup.And(new DotNettySslSetup(
                Credentials.Own, suppressValidation: false, requireMutualAuthentication: true,
                (certificate, _, peer, _, _) => Trusts(Credentials.Objection(certificate), peer)));
        }

        try
        {
            var system = ActorSystem.Create(Hocon.SystemName, setup);
            CoordinatedShutdown.Get(system).AddTask(
                CoordinatedShutdown.PhaseBeforeServiceUnbind, "veto",
                () => Task.FromException<Akka.Done>(new OperationCanceledException()));
            return system;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            string with = options.ConfigFile is null ? "" : $" with {options.ConfigFile}";
            throw new SetupException($"Cannot start on {bind}{with}: {error.GetBaseException().Message}", error);
        }
    }

    // An interface with a gateway is the likeliest to be the one that other machines see.
    private static IPAddress OutwardAddress() => NetworkInterface.GetAllNetworkInterfaces()
        .Where(card => card.OperationalStatus is OperationalStatus.Up or OperationalStatus.Unknown)
        .Select(card => card.GetIPProperties())
        .OrderByDescending(card => card.GatewayAddresses.Count > 0)
        .SelectMany(card => card.UnicastAddresses.Select(unicast => unicast.Address))
        .FirstOrDefault(
            address => address.AddressFamily == AddressFamily.InterNetwork && !IPAddress.IsLoopback(address), IPAddress.Loopback);

    private bool Trusts(string? objection, string peer)
    {
        if (objection is null) return true;

        // A stranger that retries for ever must not fill the log.
        if (ProcessClock.Wall < nextComplaint) return false;
        log.Warning("Refused a connection from {Peer:l}: its certificate {Objection:l}", peer, objection);
        nextComplaint = ProcessClock.Wall + 10;
        return false;
    }
}
