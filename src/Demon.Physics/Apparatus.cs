using System.Text.Json.Serialization;

namespace Demon.Physics;

/// <summary>
/// A thermal oscillator and the feedback loop that moves its trap. Lengths are in σ = √(kT/k), velocities in σω₀ and energies in kT.
/// </summary>
public sealed record Apparatus
{
    internal const double MinQuality = 1e-4;
    internal const double MaxQuality = 1e8;

    /// <summary>
    /// The range of ω₀ t_f. Below it single-precision readings cannot tell two events apart; above it the phase is lost to rounding.
    /// </summary>
    internal const double MinStep = 1e-6;
    internal const double MaxStep = 1e9;

    internal const double MaxDelay = 64;
    internal const double MaxNoise = 1e6;
    internal const double MaxGain = 1e6;
    internal const int MaxSubsteps = 1_000_000_000;
    internal const double MinBandwidth = 1e-8;
    internal const double MaxBandwidth = 1e8;

    /// <summary>The quality factor Q, from 1e-4 to 1e8. The relaxation time t_r is Q/ω₀.</summary>
    public double Quality { get; init; } = 10;

    /// <summary>The time t_f between feedback events, in t_r.</summary>
    public double Interval { get; init; } = 0.02;

    /// <summary>The age of a reading when it is used, in intervals, whole or not; at most 64.</summary>
    public double Delay { get; init; }

    /// <summary>The standard deviation of a reading of position.</summary>
    public double PositionNoise { get; init; }

    /// <summary>The standard deviation of a reading of velocity.</summary>
    public double VelocityNoise { get; init; }

    /// <summary>The largest distance of the trap from the origin.</summary>
    public double Travel { get; init; } = double.PositiveInfinity;

    /// <summary>The sensors' calibration: it multiplies the readings of position and velocity, their noise included.</summary>
    public double Gain { get; init; } = 1;

    /// <summary>Steps of the Euler scheme in one interval, or 0 for the exact dynamics.</summary>
    public int EulerSubsteps { get; init; }

    /// <summary>The modes beside the main one. The sensors read the sum of all.</summary>
    [JsonInclude]
    internal ModeList Modes { get; init; } = ModeList.None;

    /// <summary>The corner, in ω₀, of a first-order low-pass between the protocol's output and the trap.</summary>
    [JsonInclude]
    internal double ActuatorBandwidth { get; init; } = double.PositiveInfinity;

    /// <summary>The corner, in ω₀, of a first-order low-pass between the motion and the sensors. Their noise is added after it.</summary>
    [JsonInclude]
    internal double DetectorBandwidth { get; init; } = double.PositiveInfinity;

    /// <summary>
    /// The main mode's true frequency, in ω₀. Only a case within a <see cref="Tolerance"/> changes it, and the units stay as they are.
    /// </summary>
    [JsonInclude]
    internal double FrequencyFactor { get; init; } = 1;

    /// <summary>Likewise the main mode's true Q, over <see cref="Quality"/>.</summary>
    [JsonInclude]
    internal double QualityFactor { get; init; } = 1;

    /// <summary>Whether it is the paper's oscillator, with no further mode and no low-pass.</summary>
    internal bool IsOneMode => Modes.Items.Count == 0 && double.IsInfinity(ActuatorBandwidth) && double.IsInfinity(DetectorBandwidth)
        && FrequencyFactor == 1 && QualityFactor == 1;

    /// <summary>The main mode, and then the further ones.</summary>
    internal IReadOnlyList<OscillatorMode> AllModes => [new(FrequencyFactor, Quality * QualityFactor, Rms: 1, Drive: 1), .. Modes.Items];

    /// <summary>The frequency of the fastest mode that rings, or 0 if none does.</summary>
    internal double FastestResonance => AllModes.Max(mode => mode.Rings ? mode.Frequency : 0);

    /// <summary>The same without further modes and low-passes.</summary>
    internal Apparatus MainModeAlone => this with
    {
        Modes = ModeList.None,
        ActuatorBandwidth = double.PositiveInfinity,
        DetectorBandwidth = double.PositiveInfinity,
        FrequencyFactor = 1,
        QualityFactor = 1,
    };

    /// <summary>One interval in 1/ω₀.</summary>
    internal double Step => Interval * Quality;

    /// <summary>The whole intervals in <see cref="Delay"/>.</summary>
    internal int WholeDelay => (int)Delay;

    /// <exception cref="ArgumentException">A value is out of range.</exception>
    internal void Validate()
    {
        Argument.Require(Quality is >= MinQuality and <= MaxQuality, "Quality must be from 1e-4 to 1e8.");
        Argument.Require(Step is >= MinStep and <= MaxStep, "Interval times Quality must be from 1e-6 to 1e9.");
        Argument.Require(Delay is >= 0 and <= MaxDelay, "Delay must be from 0 to 64 intervals.");
        Argument.Require(PositionNoise is >= 0 and <= MaxNoise && VelocityNoise is >= 0 and <= MaxNoise, "Noise must be from 0 to 1e6.");
        Argument.Require(Travel > 0, "Travel must be positive.");
        Argument.Require(Math.Abs(Gain) <= MaxGain, "Gain must be from -1e6 to 1e6.");
        Argument.Require(EulerSubsteps is >= 0 and <= MaxSubsteps, "EulerSubsteps must be from 0 to 1e9.");
        Argument.Require(Modes.Items.Count <= OscillatorMode.MaxCount, "There may be at most 8 further modes.");
        Argument.Require(Modes.Items.All(mode => mode.IsValid()), "A further mode is out of range.");
        Argument.Require(ActuatorBandwidth >= MinBandwidth && DetectorBandwidth >= MinBandwidth, "A bandwidth must be at least 1e-8.");
        Argument.Require(IsOneMode || EulerSubsteps == 0, "The Euler scheme is for one mode without low-passes.");
    }
}
