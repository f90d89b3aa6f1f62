namespace Demon.Trap;

/// <summary>A <see cref="PowerResult"/> as the lines that a command prints.</summary>
internal static class PowerResultText
{
    private static NumberFormat Format => NumberFormat.Plain;

    public static IEnumerable<(string Name, string Value)> Of(PowerResult result)
    {
        if (!result.Stable)
        {
            yield return ("power", "none: the protocol is unstable, and has no steady state");
            foreach ((string, string) line in Ceilings(result)) yield return line;
            yield break;
        }

        string rate = result.PowerKtPerSecond is null ? "" : $" = {Short(result.PowerKtPerSecond)} kT/s";
        yield return ("power", $"{result.Headline().Text(Format)} kT/t_r{rate}{InSi(result.PowerWatts, "W")}");
        foreach ((string, string) line in Ceilings(result)) yield return line;
        IEnumerable<(string, string)> safety =
            Safety.Lines(result.WorstPower, result.WorstPowerError, result.WorstPowerKtPerSecond, result.Margins);
        foreach ((string, string) line in safety) yield return line;
        if (result.ExactPower is { } exact) yield return ("by exact theory", $"{Format.Number(exact, result.Digits() + 2)} kT/t_r");
        yield return ("by summed work", $"{Format.WithError(result.WorkPower!.Value, result.WorkPowerError!.Value)} kT/t_r");
        yield return ("temperature", $"{Short(result.EffectiveTemperature)} of the bath's{InSi(result.EffectiveTemperatureKelvin, "K")}");
        yield return ("x rms", $"{Short(result.XRms)} sigma{InSi(result.XRmsMetres, "m")}");
        yield return ("v rms", $"{Short(result.VRms)} sigma omega0{InSi(result.VRmsMetresPerSecond, "m/s")}");
        yield return ("trap rms", $"{Short(result.TrapRms)} sigma{InSi(result.TrapRmsMetres, "m")}");
        yield return ("work std", $"{Short(result.WorkStd)} kT");
        foreach (Hindrance hindrance in result.HeldBackBy) yield return ("held back by", $"{hindrance.Cause}. {hindrance.Advice}");
    }

    /// <summary>The share that is reached stands beside the lower ceiling.</summary>
    private static IEnumerable<(string Name, string Value)> Ceilings(PowerResult result)
    {
        string share = result.PercentOfCeiling() is { } percent ? FormattableString.Invariant($" ({percent:0.00}% reached)") : "";
        string Text(double ceiling, double? watts, bool isLower) =>
            $"{Format.Number(ceiling, result.Digits())} kT/t_r{InSi(watts, "W")}{(isLower ? share : "")}";

        yield return ("ceiling", Text(result.Ceiling, result.CeilingWatts, !result.TravelBinds()));
        if (result.TravelCeiling is { } within)
            yield return ("travel ceiling", Text(within, result.TravelCeilingWatts, result.TravelBinds()));
        if (result.TravelCeilingNote is { } note) yield return ("travel ceiling", $"unknown. {note}");
    }

    private static string Short(double? value) => Format.Number(value!.Value);

    /// <summary>" = 2.7 nm", or nothing where the value is unknown.</summary>
    private static string InSi(double? value, string unit) => Format.Si(value, unit) is { } text ? $" = {text}" : "";
}
