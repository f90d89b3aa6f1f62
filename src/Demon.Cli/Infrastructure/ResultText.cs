using System.Globalization;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>Results for a person to read. Plain ASCII, which every console and batch log can show.</summary>
internal static class ResultText
{
    /// <summary>A line for each quantity, and then the further lines.</summary>
    public static string Of(Result result, params (string Name, string Value)[] further)
    {
        string ceiling = $"{NumberText.Rounded(result.Ceiling, result.Digits())} kT/t_r{InSi(result.CeilingWatts, "W")}";
        IEnumerable<(string, string)> lines = result.Stable
            ? Statistics(result, ceiling)
            : [("power", "none: the protocol is unstable, and has no steady state"), ("ceiling", ceiling)];
        (string, string) effort = ("events", FormattableString.Invariant($"{result.Events:N0} in {result.Seconds:0.0} s"));
        return Columns([.. lines.Append(effort).Concat(further).Select(line => (string[])[line.Item1, line.Item2])]);
    }

    public static string Power(Result result, string unit = "") =>
        result.Stable ? WithError(result.Power!.Value, result.PowerError!.Value) + unit : "unstable";

    /// <summary>The value to the second digit of its error.</summary>
    public static string WithError(double value, double error)
    {
        if (!(error > 1e-12 && error < 1e6)) return $"{NumberText.Rounded(value)} +/- {NumberText.Rounded(error, 2)}";
        string format = "F" + Math.Max(0, 1 - (int)Math.Floor(Math.Log10(error))).ToString(CultureInfo.InvariantCulture);
        return $"{value.ToString(format, CultureInfo.InvariantCulture)} +/- {error.ToString(format, CultureInfo.InvariantCulture)}";
    }

    public static string Columns(IReadOnlyList<string[]> rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length) + 2)];
        return string.Concat(rows.Select(row => string.Concat(row.Zip(widths, (cell, width) => cell.PadRight(width))).TrimEnd() + "\n"));
    }

    private static IEnumerable<(string, string)> Statistics(Result result, string ceiling)
    {
        static string Short(double? value) => NumberText.Rounded(value!.Value, 4);
        string rate = result.PowerKtPerSecond is null ? "" : $" = {Short(result.PowerKtPerSecond)} kT/s";
        string share = result.PercentOfCeiling() is { } percent ? FormattableString.Invariant($" ({percent:0.00}% reached)") : "";
        yield return ("power", Power(result, " kT/t_r") + rate + InSi(result.PowerWatts, "W"));
        yield return ("ceiling", ceiling + share);
        if (result.ExactPower is { } exact)
            yield return ("by exact theory", $"{NumberText.Rounded(exact, result.Digits() + 2)} kT/t_r");
        yield return ("by summed work", $"{WithError(result.WorkPower!.Value, result.WorkPowerError!.Value)} kT/t_r");
        yield return ("temperature", $"{Short(result.EffectiveTemperature)} of the bath's{InSi(result.EffectiveTemperatureKelvin, "K")}");
        yield return ("x rms", $"{Short(result.XRms)} sigma{InSi(result.XRmsMetres, "m")}");
        yield return ("v rms", $"{Short(result.VRms)} sigma omega0{InSi(result.VRmsMetresPerSecond, "m/s")}");
        yield return ("trap rms", $"{Short(result.TrapRms)} sigma{InSi(result.TrapRmsMetres, "m")}");
        yield return ("work std", $"{Short(result.WorkStd)} kT");
    }

    /// <summary>" = 2.7 nm", or nothing where the value is unknown. Watts are too small for a prefix that people know.</summary>
    private static string InSi(double? known, string unit)
    {
        const string Prefixes = "afpnum";
        if (known is not { } value) return "";
        int thousands = value == 0 ? 0 : -(int)Math.Floor(Math.Log10(Math.Abs(value)) / 3);
        return thousands < 1 || thousands > Prefixes.Length || unit == "W" ? $" = {NumberText.Rounded(value, 4)} {unit}"
            : $" = {NumberText.Rounded(value * Math.Pow(1000, thousands), 4)} {Prefixes[^thousands]}{unit}";
    }
}
