namespace Demon.Physics;

/// <summary>How far the real apparatus may lie from the stated one, to either side.</summary>
/// <param name="Gain">As a share of the gain.</param>
/// <param name="Delay">In intervals.</param>
/// <param name="Frequency">As a share of each mode's frequency.</param>
/// <param name="Quality">As a share of each mode's Q.</param>
internal sealed record Tolerance(double Gain, double Delay, double Frequency, double Quality)
{
    public const double MaxShare = 0.9;

    /// <summary>The frequency, in ω₀, above which there may be modes that are not listed. No design allows for those.</summary>
    public double KnownUpTo { get; init; } = double.PositiveInfinity;

    public static Tolerance None { get; } = new(0, 0, 0, 0);

    /// <summary>What is assumed of a tolerance that is not stated beside one that is.</summary>
    public static Tolerance Usual { get; } = new(Gain: 0.2, Delay: 0.25, Frequency: 0.01, Quality: 0.1);
}
