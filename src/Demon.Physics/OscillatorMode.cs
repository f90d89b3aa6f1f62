namespace Demon.Physics;

/// <summary>A further mode of the oscillator, as the detector sees it.</summary>
/// <param name="Frequency">In multiples of the main mode's.</param>
/// <param name="Quality">Its own Q.</param>
/// <param name="Rms">Its thermal motion in the reading, in σ.</param>
/// <param name="Drive">
/// Its static response to the trap, over Rms², which is the response if force and detector act at one point. Null means anything from −1
/// to 1, and is simulated as 0.
/// </param>
internal sealed record OscillatorMode(double Frequency, double Quality, double Rms, double? Drive = null)
{
    public const int MaxCount = 8;
    public const double MinFrequency = 1e-6;
    public const double MaxFrequency = 1e6;
    public const double MinRms = 1e-9;
    public const double MaxRms = 1e3;
    public const double MaxDrive = 1e3;

    /// <summary>Whether it is underdamped.</summary>
    public bool Rings => Quality > 0.5;

    /// <summary>The mode with its frequency and its Q multiplied, as far as their limits allow.</summary>
    public OscillatorMode Scaled(double frequency, double quality) => this with
    {
        Frequency = Math.Clamp(Frequency * frequency, MinFrequency, MaxFrequency),
        Quality = Math.Clamp(Quality * quality, Apparatus.MinQuality, Apparatus.MaxQuality),
    };

    public bool IsValid() =>
        Frequency is >= MinFrequency and <= MaxFrequency && Quality is >= Apparatus.MinQuality and <= Apparatus.MaxQuality
        && Rms is >= MinRms and <= MaxRms && Math.Abs(Drive ?? 0) <= MaxDrive;
}

/// <summary>The further modes of an apparatus. Two lists of equal modes are equal, as the record that holds one needs.</summary>
internal sealed record ModeList(IReadOnlyList<OscillatorMode> Items)
{
    public static ModeList None { get; } = new([]);

    public bool Equals(ModeList? other) => other is not null && Items.SequenceEqual(other.Items);

    public override int GetHashCode() => Items.Count;
}
