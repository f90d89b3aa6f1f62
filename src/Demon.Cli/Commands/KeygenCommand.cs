using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster;
using Demon.Experiments;
using Demon.Experiments.Text;

namespace Demon.Cli.Commands;

internal sealed class KeygenCommand : DemonCommand
{
    private readonly Argument<string> directory = new("DIR") { Description = "The folder for the keys." };
    private readonly Option<string> days =
        new("--days") { Description = $"How long they are valid; by default {ClusterKeys.DefaultDays}.", HelpName = "N" };

    public KeygenCommand()
        : base("keygen", "Makes the certificates with which the nodes of a cluster recognise each other.", "demon keygen keys")
    {
        Add(directory);
        Add(days);
        Add(SharedOptions.Json);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        string folder = session.Arguments.GetRequiredValue(directory);
        int valid = session.Arguments.GetValue(days) is not { } text ? ClusterKeys.DefaultDays
            : int.TryParse(text, out int whole) ? whole
            : throw new BadInputException($"--days needs a whole number, not \"{Spelling.Excerpt(text)}\".");
        ClusterKeys.Generate(folder, valid);
        string expires = $"{DateTime.UtcNow.AddDays(valid):yyyy-MM-dd}";
        await session.PrintAsync(
            new { Folder = folder, Expires = expires },
            $"Wrote keys valid until {expires}. Copy the folder to every node, keep {ClusterKeys.KeyFile} private, " +
            $"and give each node: --keys {CommandLine.Quoted(folder)}\n");
        return ExitCode.Done;
    }
}
