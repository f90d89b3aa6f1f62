namespace Demon.Calibration.Fitting;

/// <summary>A number that a fit adjusts from a first value, within bounds, and by at most Scale in one step.</summary>
internal readonly record struct FitParameter(double Value, double Min, double Max, double Scale = 1);

/// <summary>One of the independent parts whose densities add up to a model of a spectrum.</summary>
internal abstract record Component
{
    /// <summary>Whether a fit leaves it as it is, as for a mode outside the fitted band.</summary>
    public bool IsFixed { get; init; }

    /// <summary>Its parameters, bounded to what this spectrum can show.</summary>
    public abstract FitParameter[] Parameters(Blocks blocks);

    public abstract Component With(ReadOnlySpan<double> parameters);

    /// <summary>Adds its one-sided density at each frequency.</summary>
    public abstract void AddTo(Span<double> densities, FrequencyGrid grid);
}

/// <summary>The detector's white noise.</summary>
internal sealed record NoiseFloor(double Density) : Component
{
    /// <summary>
    /// Inertia that dies away between two samples takes a white spectrum away from that of a massless mode. Beside such a mode the floor
    /// is the noise less that part. Held at zero, it would make the fit claim an inertia whose size the samples cannot show.
    /// </summary>
    public bool MayBeNegative { get; init; }

    public NoiseFloor NotNegative() => new(Math.Max(Density, 0));

    public override FitParameter[] Parameters(Blocks blocks) =>
        [new(Density, MayBeNegative ? double.MinValue : 0, double.MaxValue, blocks.Densities.Max())];

    public override Component With(ReadOnlySpan<double> parameters) => this with { Density = parameters[0] };

    public override void AddTo(Span<double> densities, FrequencyGrid grid)
    {
        foreach (ref double density in densities) density += Density;
    }
}

/// <summary>
/// Slow wandering: S(f) = Density (Frequency/f)^Exponent. The exponent is 1 for flicker noise, 2 for a random walk, and more for what leaks
/// from a smooth drift.
/// </summary>
internal sealed record Drift(double Frequency, double Density, double Exponent) : Component
{
    public override FitParameter[] Parameters(Blocks blocks)
    {
        double logarithm = Math.Log(Density);
        return [new(logarithm, logarithm - 30, logarithm + 30, Scale: 2), new(Exponent, Min: 0.4, Max: 8, Scale: 0.5)];
    }

    public override Component With(ReadOnlySpan<double> parameters) => new Drift(Frequency, Math.Exp(parameters[0]), parameters[1]);

    public override void AddTo(Span<double> densities, FrequencyGrid grid)
    {
        double origin = Math.Log(Frequency);
        for (int i = 0; i < densities.Length; i++) densities[i] += Density * Math.Exp(Exponent * (origin - grid.Logarithms[i]));
    }
}
