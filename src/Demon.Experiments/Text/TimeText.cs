using System.Text.RegularExpressions;

namespace Demon.Experiments.Text;

/// <summary>Lengths of time as people type them, such as 90s, "10 min" or 1h30min.</summary>
internal static partial class TimeText
{
    public const int SecondsInADay = 86_400;

    /// <summary>NaN for a text that is no time.</summary>
    public static double Seconds(string text)
    {
        if (NumbersWithUnits().Match(text) is not { Success: true, Groups: var parts }) return double.NaN;
        return parts["number"].Captures.Zip(parts["unit"].Captures, (number, unit) => Seconds(number.Value, unit.Value)).Sum();
    }

    private static double Seconds(string number, string unit) => (NumberText.Parse(number) ?? double.NaN) * unit.ToLowerInvariant() switch
    {
        "ms" => 1e-3,
        "s" or "sec" or "secs" or "second" or "seconds" => 1,
        "m" or "min" or "mins" or "minute" or "minutes" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" => 3600,
        "d" or "day" or "days" => SecondsInADay,
        _ => double.NaN,
    };

    [GeneratedRegex(@"^(?:\s*(?<number>[0-9.,]+)\s*(?<unit>[A-Za-z]+))+\s*$")]
    private static partial Regex NumbersWithUnits();
}
