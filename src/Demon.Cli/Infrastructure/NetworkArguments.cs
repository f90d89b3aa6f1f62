using System.CommandLine;
using Demon.Cluster;
using Demon.Experiments;

namespace Demon.Cli.Infrastructure;

/// <summary>The options with which a coordinator and a worker use the network.</summary>
internal static class NetworkArguments
{
    private static readonly Option<string> Advertise = new("--advertise")
    {
        Description = "The address at which other nodes reach this one, if it is not the one bound: for containers and NAT.",
        HelpName = "HOST[:PORT]",
    };

    private static readonly Option<string> Keys =
        new("--keys") { Description = "Mutual TLS, with the folder of demon keygen.", HelpName = "DIR" };
    private static readonly Option<bool> Insecure = new("--insecure") { Description = "Allows addresses beyond loopback without --keys." };
    private static readonly Option<string> Config =
        new("--config") { Description = "HOCON that overrides the cluster's.", HelpName = "FILE" };
    private static readonly Option[] Companions = [Advertise, Keys, Insecure, Config];

    public static Option<string> Listen(string description) => new("--listen") { Description = description, HelpName = "HOST:PORT" };

    public static void Add(Command command, Option<string> listen)
    {
        command.Add(listen);
        Array.ForEach(Companions, command.Add);
    }

    public static NetworkOptions Read(ParseResult arguments, Option<string> listen) => new()
    {
        Listen = arguments.GetValue(listen),
        Advertise = arguments.GetValue(Advertise),
        Keys = arguments.GetValue(Keys),
        Insecure = arguments.GetValue(Insecure),
        ConfigFile = arguments.GetValue(Config),
    };

    /// <summary>Null for a local run.</summary>
    public static NetworkOptions? ReadIfListening(ParseResult arguments, Option<string> listen, Option further)
    {
        if (arguments.GetValue(listen) is not null) return Read(arguments, listen);
        Option? idle = Companions.Append(further).FirstOrDefault(option => arguments.GetResult(option) is { Implicit: false });
        return idle is null ? null : throw new BadInputException($"{idle.Name} does nothing without --listen HOST:PORT.");
    }
}
