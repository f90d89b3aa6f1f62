using Demon.Experiments;
using Demon.Physics.Analysis;

namespace Demon.Reports.Explaining;

/// <summary>Values in the paper's units as SI text. Each is null where the experiment does not say enough about its oscillator.</summary>
internal sealed class SiUnits(Experiment experiment)
{
    private static readonly string[] Prefixes = ["y", "z", "a", "f", "p", "n", "µ", "m", "", "k", "M", "G"];

    /// <summary>kT/t_r, in W.</summary>
    private double? UnitPower => experiment.Scale.ThermalEnergy / experiment.Scale.RelaxationTime(experiment.Apparatus.Quality);

    public static string? Format(double? value, string unit, double error = double.NaN)
    {
        if (value is not { } number || !double.IsFinite(number)) return null;
        int none = Array.IndexOf(Prefixes, "");
        int thousands = number == 0 ? 0
            : (int)Math.Clamp(Math.Floor(Math.Log10(Math.Abs(number) * 1.00005) / 3), -none, Prefixes.Length - 1 - none);
        double size = Math.Pow(1000, thousands);
        string digits = error > 0 ? Notation.WithError(number / size, error / size) : Notation.Number(number / size);
        return $"{digits} {Prefixes[none + thousands]}{unit}";
    }

    public string? Length(double sigmas) => Format(sigmas * experiment.Scale.Sigma, "m");

    public string? Velocity(double value) => Format(value * experiment.Scale.ThermalVelocity, "m/s");

    /// <param name="value">In 1/ω₀.</param>
    public string? Time(double value) => Format(value / experiment.Scale.AngularFrequency, "s");

    public string? Energy(double kT) => Format(kT * experiment.Scale.ThermalEnergy, "J");

    public string? Temperature(double ratio) => Format(ratio * experiment.Scale.Temperature, "K");

    /// <summary>In watts and in kT/s; a frequency alone gives the second.</summary>
    public string? Power(Estimate power)
    {
        if (power.Value / experiment.Scale.RelaxationTime(experiment.Apparatus.Quality) is not { } rate || !double.IsFinite(rate)) return null;
        string perSecond = $"{Notation.Number(rate)} kT/s";
        return Format(power.Value * UnitPower, "W", power.Error * UnitPower ?? double.NaN) is { } watts ? $"{watts} = {perSecond}" : perSecond;
    }
}
