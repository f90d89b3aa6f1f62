using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using System.Reflection;
using System.Text.RegularExpressions;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Configuration;
using Akka.Event;
using Akka.Remote.Transport.DotNetty;
using Demon.Cluster.Hosting;
using Serilog;

namespace Demon.Cluster.Network;

/// <summary>A process's place on the network: its options, checked, and the actor systems that it starts there.</summary>
internal sealed class Node
{
    /// <summary>The name of a scout's actor system. All others have <see cref="Hocon.SystemName"/>.</summary>
    public const string ScoutName = "scout";

    // A scout may dial a coordinator under any of its names. Akka then drops its message with an error, but the greeting answers it.
    private static readonly LogFilterSetup WithoutScoutErrors = new LogFilterBuilder()
        .ExcludeMessageRegex(new Regex(@"Dropping message \[Akka\.Actor\.ActorSelectionMessage\] for non-local recipient")).Build();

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

    public static Address AddressOf(ActorSystem system) => ((ExtendedActorSystem)system).Provider.DefaultAddress;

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

    /// <summary>The first of the addresses of <see cref="Listen"/> that may be bound and can be.</summary>
    /// <exception cref="SetupException">There is none.</exception>
    public IPEndPoint Claim(IPEndPoint[] candidates)
    {
        IPEndPoint bind = candidates[0];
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
            if (error.SocketErrorCode == SocketError.AddressNotAvailable && candidates.Length > 1) return Claim(candidates[1..]);
            throw new SetupException($"Cannot listen on {Listen}: " + error.SocketErrorCode switch
            {
                SocketError.AddressAlreadyInUse => "the port is in use. Choose another, or stop the process that has it.",
                SocketError.AddressNotAvailable => "that is not an address of this machine. Listen on 0.0.0.0, and give it to --advertise.",
                SocketError.AccessDenied => "permission is denied. Choose a port from 1024 up.",
                _ => error.Message,
            }, error);
        }
    }

    /// <summary>The actor system of a coordinator or a standby.</summary>
    /// <exception cref="SetupException">Akka could not start.</exception>
    public ActorSystem StartMember(IPEndPoint bind) =>
        Start(Hocon.SystemName, Config.MemberHocon, bind, PublicAddress(bind, outward: null), Credentials);

    /// <param name="bind">Where to listen.</param>
    /// <param name="outward">This machine's address on the way to the coordinator.</param>
    /// <exception cref="SetupException">Akka could not start.</exception>
    public ActorSystem StartWorker(IPEndPoint bind, IPAddress outward) =>
        Start(Hocon.SystemName, Config.WorkerHocon, bind, PublicAddress(bind, outward), Credentials);

    /// <summary>An actor system that only dials. Akka needs it to listen too, so it does that on loopback.</summary>
    /// <exception cref="SetupException">Akka could not start.</exception>
    public ActorSystem StartScout(IPAddress outward, bool useTls) => Start(
        ScoutName, Config.WorkerHocon, new IPEndPoint(IPAddress.Loopback, 0), new HostPort($"{outward}", 0), useTls ? Credentials : null);

    private HostPort PublicAddress(IPEndPoint bind, IPAddress? outward) =>
        Advertise ?? new HostPort($"{(bind.Address.Equals(IPAddress.Any) ? outward ?? OutwardAddress() : bind.Address)}", 0);

    private ActorSystem Start(string name, Config common, IPEndPoint bind, HostPort advertised, Credentials? keys)
    {
        Config place = ConfigurationFactory.ParseString($$"""
            akka.remote.dot-netty.tcp {
              hostname = "{{bind.Address}}", port = {{bind.Port}}
              public-hostname = "{{advertised.Host}}", public-port = {{advertised.Port}}
              enable-ssl = {{(keys is null ? "off" : "on")}}
            }
            """);
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(place.WithFallback(common)), WithoutScoutErrors);
        if (keys is not null)
        {
            setup = setup.And(new DotNettySslSetup(
                keys.Own, suppressValidation: false, requireMutualAuthentication: true,
                (certificate, _, peer, _, _) => Trusts(keys.Objection(certificate), peer)));
        }

        try
        {
            return ActorSystem.Create(name, setup);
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
