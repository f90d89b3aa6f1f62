namespace Demon.Calibration.Fitting;

/// <summary>Frequencies at which a model is evaluated many times, with what every evaluation needs of them.</summary>
internal sealed class FrequencyGrid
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
}
