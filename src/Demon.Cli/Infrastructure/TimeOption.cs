using System.CommandLine;
using Demon.Experiments;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>--for: a time to spend in place of a budget.</summary>
internal static class TimeOption
{
    private const int MostDays = 10_000;

    public static Option<string> For { get; } = new("--for")
    {
        Description = "Spends this time in place of search.budget, such as 90s, 10min or 2h, and prints the budget that repeats it.",
        HelpName = "TIME",
    };

    /// <summary>Null if the option is not given.</summary>
    public static TimeSpan? Read(Session session)
    {
        if (session.Arguments.GetValue(For) is not { } text) return null;
        if (Overrides.Parse(session.Overrides)[SearchKeys.Budget] is not null)
            throw new BadInputException("--for takes the place of search.budget. Give only one of them.");

        double seconds = TimeText.Seconds(text);
        if (seconds is > 0 and <= MostDays * TimeText.SecondsInADay) return TimeSpan.FromSeconds(seconds);
        bool isTime = !double.IsNaN(seconds);
        string rule = isTime ? $"more than 0s and at most {MostDays}d" : "a time in s, min, h or d, such as 90s, 10min or 1h30min";
        throw new BadInputException($"--for must be {rule}, not \"{Spelling.Excerpt(text)}\".");
    }
}
