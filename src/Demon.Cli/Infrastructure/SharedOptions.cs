using System.CommandLine;

namespace Demon.Cli.Infrastructure;

/// <summary>The arguments and options that mean the same in every command that has them.</summary>
internal static class SharedOptions
{
    public static Argument<string> Source { get; } = new("SOURCE")
    {
        Description = "A run folder, a protocol.json, a table (.csv), or an experiment file or preset with parameters.",
    };

    public static Option<string[]> Set { get; } = new("--set")
    {
        Description = "Sets a key of the experiment, such as feedback.delay=5us. Repeatable.",
        HelpName = "KEY=VALUE",
    };

    public static Option<bool> Json { get; } = new("--json") { Description = "Prints the result as one JSON object." };

    public static Option<bool> NoReport { get; } = new("--no-report")
    {
        Description = "Skips report.html and the figures; a later resume writes them.",
    };

    public static Option<string> Out(string description, bool required = true, string name = "DIR") =>
        new("--out", "-o") { Description = description, Required = required, HelpName = name };
}
