using System.Text.RegularExpressions;

namespace Demon.Experiments.Settings;

/// <summary>The period of the oscillator, 2π/ω₀, as a unit of time. Unlike the second it needs no frequency.</summary>
internal static partial class Period
{
    public static bool IsUnitOf(Setting? setting) => setting is not null && CountIn(setting) is not null;

    /// <summary>The setting with only the number of "0.5 periods"; null if it has another unit or none.</summary>
    public static Setting? CountIn(Setting setting) => setting.Value is string text && Ending().Match(text) is { Success: true } unit
        ? setting with { Value = text[..unit.Index] }
        : null;

    [GeneratedRegex(@"periods?\s*$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Ending();
}
