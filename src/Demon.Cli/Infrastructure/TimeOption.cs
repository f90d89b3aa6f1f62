using System.CommandLine;
using System.Text.RegularExpressions;
using Demon.Experiments;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>--for: a time to spend in place of a budget.</summary>
internal static partial class TimeOption
{
    private const int SecondsInADay = 86_400;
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

        GroupCollection parts = NumbersWithUnits().Match(text).Groups;
        double seconds = parts["number"].Captures.Zip(parts["unit"].Captures, (number, unit) => Seconds(number.Value, unit.Value)).Sum();
        if (seconds is > 0 and <= MostDays * SecondsInADay) return TimeSpan.FromSeconds(seconds);
        bool isTime = parts["unit"].Success && !double.IsNaN(seconds);
        string rule = isTime ? $"more than 0s and at most {MostDays}d" : "a time in s, min, h or d, such as 90s, 10min or 1h30min";
        throw new BadInputException($"--for must be {rule}, not \"{Spelling.Excerpt(text)}\".");
    }

    /// <summary>NaN for what is no number or no unit of time.</summary>
    private static double Seconds(string number, string unit) => (NumberText.Parse(number) ?? double.NaN) * unit.ToLowerInvariant() switch
    {
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "m" or "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
        "d" or "day" or "days" => SecondsInADay,
        _ => double.NaN,
    };

    [GeneratedRegex(@"^(?:\s*(?<number>[0-9.,]+)\s*(?<unit>[A-Za-z]+))+\s*$")]
    private static partial Regex NumbersWithUnits();
}
