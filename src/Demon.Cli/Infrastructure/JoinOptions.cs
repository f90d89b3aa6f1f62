using System.CommandLine;
using Demon.Cluster;
using Demon.Experiments;
using Demon.Experiments.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>The options with which a worker and a standby look for their coordinator.</summary>
internal static class JoinOptions
{
    public static Option<string> Join { get; } =
        new("--join") { Description = "The address of the coordinator, or of a standby.", HelpName = "HOST:PORT", Required = true };

    public static Option<string> GiveUpAfter { get; } = new("--give-up-after")
    {
        Description = $"How long to look for a coordinator; by default {WorkerOptions.DefaultPatience}. 'never' waits for ever.",
        HelpName = "SECONDS",
    };

    public static Option<string> Program { get; } = new("--program")
    {
        Description = "The experiment file whose [program] this machine may run. No command is ever taken from the network.",
        HelpName = "FILE",
    };

    public static TimeSpan Patience(ParseResult arguments)
    {
        if (arguments.GetValue(GiveUpAfter) is not { } text) return TimeSpan.FromSeconds(WorkerOptions.DefaultPatience);
        if (text.Equals("never", StringComparison.OrdinalIgnoreCase)) return TimeSpan.MaxValue;
        if (NumberText.Parse(text) is > 0 and var seconds) return seconds < 1e9 ? TimeSpan.FromSeconds(seconds) : TimeSpan.MaxValue;
        throw new BadInputException($"--give-up-after needs a positive number of seconds, or 'never', not \"{Spelling.Excerpt(text)}\".");
    }
}
