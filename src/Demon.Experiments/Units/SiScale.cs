namespace Demon.Experiments.Units;

/// <summary>What ties the paper's units (σ = ω₀ = kT = 1) to the laboratory's. Each part may be unknown.</summary>
/// <param name="Frequency">ω₀/2π, in Hz.</param>
/// <param name="Temperature">Of the bath, in K.</param>
/// <param name="Stiffness">In N/m.</param>
internal sealed record SiScale(double? Frequency = null, double? Temperature = null, double? Stiffness = null)
{
    /// <summary>In J/K, exact by definition.</summary>
    private const double Boltzmann = 1.380649e-23;

    /// <summary>ω₀, in rad/s.</summary>
    public double? AngularFrequency => Math.Tau * Frequency;

    /// <summary>kT, in J.</summary>
    public double? ThermalEnergy => Boltzmann * Temperature;

    /// <summary>σ = √(kT/k), in m.</summary>
    public double? Sigma => ThermalEnergy / Stiffness is { } variance ? Math.Sqrt(variance) : null;

    /// <summary>σω₀, in m/s.</summary>
    public double? ThermalVelocity => Sigma * AngularFrequency;

    /// <summary>t_r = Q/ω₀, in s.</summary>
    public double? RelaxationTime(double quality) => quality / AngularFrequency;

    /// <summary>The paper's unit of a length (σ), a velocity (σω₀), a time (1/ω₀) or a frequency (the resonance's), in SI.</summary>
    public double? PaperUnitIfKnown(Dimension dimension) => dimension switch
    {
        Dimension.Time => 1 / AngularFrequency,
        Dimension.Frequency => Frequency,
        Dimension.Length => Sigma,
        Dimension.Velocity => ThermalVelocity,
        _ => throw new ArgumentOutOfRangeException(nameof(dimension)),
    };

    /// <summary>The same, where it is needed.</summary>
    /// <exception cref="FormatException">Keys are missing. The message names them, and continues the name of the value.</exception>
    public double PaperUnit(Dimension dimension)
    {
        List<string> missing = [];
        bool needsSigma = dimension is Dimension.Length or Dimension.Velocity;
        if (dimension != Dimension.Length && Frequency is null) missing.Add("oscillator.frequency");
        if (needsSigma && Temperature is null) missing.Add("oscillator.temperature");
        if (needsSigma && Stiffness is null) missing.Add("oscillator.stiffness");
        return PaperUnitIfKnown(dimension)
            ?? throw new FormatException(
                $"is a {Unit.NameOf(dimension)} in SI units, which needs {string.Join(" and ", missing)}. " +
                "Set what is missing, or use the paper's units.");
    }
}
