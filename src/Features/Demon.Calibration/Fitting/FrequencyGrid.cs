namespace Demon.Calibration.Fitting;

/// <summary>Frequencies at which a model is evaluated many times, with what every evaluation needs of them.</summary>
internal sealed record FrequencyGrid
{
    /// <summary>The aliasing rate is the sampling rate if motion above half of it folds back, and otherwise null.</summary>
    public FrequencyGrid(double[] frequencies, double? aliasingRate)
    {
        Frequencies = frequencies;
        AliasingRate = aliasingRate;
        if (aliasingRate is { } rate)
        {
            SquaredSines = [.. frequencies.Select(frequency => Math.Pow(Math.Sin(Math.PI * frequency / rate), 2))];
            Logarithms = [.. SquaredSines.Select(square => Math.Log(rate / Math.PI * Math.Sqrt(square)))];
        }
        else
        {
            Logarithms = [.. frequencies.Select(frequency => Math.Log(frequency))];
        }
    }

    public double[] Frequencies { get; }

    public double? AliasingRate { get; }

    /// <summary>sin²(π f / rate), in which sampled spectra are rational. Empty without aliasing.</summary>
    public double[] SquaredSines { get; } = [];

    /// <summary>ln f. With aliasing f becomes sin(π f / rate) × rate / π, which makes f⁻² the spectrum of a sampled random walk.</summary>
    public double[] Logarithms { get; }

    /// <summary>The time in s over which each reading averages the modes.</summary>
    public double Exposure { get; init; }

    /// <summary>The low-pass behind which the modes are seen, if any.</summary>
    public DetectorFilter? Filter { get; init; }

    /// <summary>The density of a model at each frequency.</summary>
    public double[] Densities(IReadOnlyList<Component> model)
    {
        FrequencyGrid grid = model.OfType<DetectorFilter>().FirstOrDefault() is { } fitted ? this with { Filter = fitted } : this;
        double[] densities = new double[Frequencies.Length];
        foreach (Component component in model) component.AddTo(densities, grid);
        return densities;
    }

    /// <summary>The part of a mode's power that the detector passes at a frequency.</summary>
    public double Gain(double frequency)
    {
        double phase = Math.PI * frequency * Exposure;
        double blur = phase == 0 ? 1 : Math.Sin(phase) / phase;
        return blur * blur * (Filter?.Gain(frequency) ?? 1);
    }
}
