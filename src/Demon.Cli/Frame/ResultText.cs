using System.Globalization;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;

namespace Demon.Cli.Frame;

/// <summary>Results for a person to read. Plain ASCII, which every console and batch log can show.</summary>
internal static class ResultText
{
    /// <summary>A line for each quantity, and then the further lines.</summary>
    public static string Of(Result result, params (string Name, string Value)[] further)
    {
        static string Both(double? value, string unit, double? si, string siUnit) =>
            $"{NumberText.Rounded(value!.Value, 4)} {unit}" + (si is null ? "" : $" = {Prefixed(si.Value, siUnit)}");
        string ceiling = $"{NumberText.Rounded(result.Ceiling, 5)} kT/t_r" + (result.CeilingWatts is { } most ? $" = {Prefixed(most, "W")}" : "");
        (string, string)[] lines = !result.Stable ? [("power", "none: the protocol is unstable, and has no steady state"), ("ceiling", ceiling)] :
        [
            ("power", $"{WithError(result.Power!.Value, result.PowerError!.Value)} kT/t_r" +
                (result.PowerKtPerSecond is { } rate ? $" = {NumberText.Rounded(rate, 4)} kT/s" : "") +
                (result.PowerWatts is { } watts ? $" = {Prefixed(watts, "W")}" : "")),
            ("ceiling", ceiling + (result.Ceiling > 0 ? FormattableString.Invariant($" ({100 * result.Power / result.Ceiling:0.00}% reached)") : "")),
            .. result.ExactPower is { } exact ? [("by exact theory", $"{NumberText.Rounded(exact, 7)} kT/t_r")] : Array.Empty<(string, string)>(),
            ("by summed work", $"{WithError(result.WorkPower!.Value, result.WorkPowerError!.Value)} kT/t_r"),
            ("temperature", Both(result.EffectiveTemperature, "of the bath's", result.EffectiveTemperatureKelvin, "K")),
            ("x rms", Both(result.XRms, "sigma", result.XRmsMetres, "m")),
            ("v rms", Both(result.VRms, "sigma omega0", result.VRmsMetresPerSecond, "m/s")),
            ("trap rms", Both(result.TrapRms, "sigma", result.TrapRmsMetres, "m")),
            ("work std", Both(result.WorkStd, "kT", null, "")),
        ];
        (string, string) effort = ("events", FormattableString.Invariant($"{result.Events:N0} in {result.Seconds:0.0} s"));
        return Columns([.. lines.Append(effort).Concat(further).Select(line => (string[])[line.Item1, line.Item2])]);
    }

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

    private static string Prefixed(double value, string unit)
    {
        const string Prefixes = "zafpnum";
        int thousands = value == 0 ? 0 : -(int)Math.Floor(Math.Log10(Math.Abs(value)) / 3);
        return thousands is < 1 or > 7 || unit == "W" ? $"{NumberText.Rounded(value, 4)} {unit}"
            : $"{NumberText.Rounded(value * Math.Pow(1000, thousands), 4)} {Prefixes[^thousands]}{unit}";
    }
}
