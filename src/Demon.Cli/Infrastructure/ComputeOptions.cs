using System.CommandLine;
using System.Globalization;
using Demon.Cluster;
using Demon.Cluster.Storage;
using Demon.Experiments;

namespace Demon.Cli.Infrastructure;

/// <summary>The options that say where a command computes.</summary>
internal static class ComputeOptions
{
    private static readonly Option<string> Listen =
        NetworkArguments.Listen("Accepts workers at this address; --threads 0 then leaves all to them.");

    private static readonly Option<string> AddressFile = new("--address-file")
    {
        Description = "Writes the address for workers to this file once listening: for scripts that ask for any free port with HOST:0.",
        HelpName = "FILE",
    };

    public static Option<int?> Threads { get; } = new("--threads")
    {
        Description = "Compute threads on this machine; by default one for each core.",
        HelpName = "N",
        CustomParser = result =>
        {
            if (int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int threads)) return threads;
            result.AddError($"--threads needs a whole number, not \"{result.Tokens[0].Value}\".");
            return null;
        },
    };

    /// <summary>For a command that computes on this machine alone.</summary>
    public static void AddLocal(Command command) => command.Add(Threads);

    /// <summary>For a command that workers may join.</summary>
    public static void AddCoordinating(Command command)
    {
        AddLocal(command);
        NetworkArguments.Add(command, Listen);
        command.Add(AddressFile);
    }

    public static ComputePoolOptions Read(ParseResult arguments)
    {
        NetworkOptions? network = NetworkArguments.ReadIfListening(arguments, Listen, AddressFile);
        if (arguments.GetValue(AddressFile) is { } path
            && (path.Length == 0 || Directory.Exists(path) || !Directory.Exists(Path.GetDirectoryName(Path.GetFullPath(path)))))
        {
            throw new BadInputException($"--address-file needs a file in a folder that exists, not \"{path}\".");
        }

        return new ComputePoolOptions(arguments.GetValue(Threads) ?? Environment.ProcessorCount, network);
    }

    public static void Announce(ParseResult arguments, string? address)
    {
        if (address is not null && arguments.GetValue(AddressFile) is { } path) AtomicFile.WriteText(path, address + "\n");
    }
}
