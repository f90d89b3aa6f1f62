using Demon.Physics;
using Demon.Reports;

namespace Demon.Trap.Report;

/// <summary>Values in the paper's units as SI text. Each is null where the experiment does not say enough about its oscillator.</summary>
internal sealed class SiUnits(PowerExperiment experiment)
{
    /// <summary>kT/t_r, in W.</summary>
    private double? UnitPower => experiment.Scale.ThermalEnergy / experiment.Scale.RelaxationTime(experiment.Apparatus.Quality);

    public string? Length(double sigmas) => NumberFormat.Typeset.Si(sigmas * experiment.Scale.Sigma, "m");

    public string? Velocity(double value) => NumberFormat.Typeset.Si(value * experiment.Scale.ThermalVelocity, "m/s");

    /// <summary>The value is in 1/ω₀.</summary>
    public string? Time(double value) => NumberFormat.Typeset.Si(value / experiment.Scale.AngularFrequency, "s");

    public string? Energy(double kT) => NumberFormat.Typeset.Si(kT * experiment.Scale.ThermalEnergy, "J");

    public string? Temperature(double ratio) => NumberFormat.Typeset.Si(ratio * experiment.Scale.Temperature, "K");

    /// <summary>Gives watts and kT/s. A frequency alone gives the second.</summary>
    public string? Power(Estimate power)
    {
        if (power.Value / experiment.Scale.RelaxationTime(experiment.Apparatus.Quality) is not { } rate || !double.IsFinite(rate))
            return null;
        string perSecond = $"{Notation.Number(rate)} kT/s";
        string? watts = NumberFormat.Typeset.Si(power.Value * UnitPower, "W", power.Error * UnitPower ?? double.NaN);
        return watts is null ? perSecond : $"{watts} = {perSecond}";
    }
}
