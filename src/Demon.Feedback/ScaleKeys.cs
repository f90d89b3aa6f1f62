using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;

namespace Demon.Feedback;

/// <summary>The keys of [oscillator] that tie the paper's units to SI.</summary>
internal static class ScaleKeys
{
    public static readonly KeyGroup<SiScale> Group = new(new SiScale());

    public static readonly Key Frequency = Group.Add(
        "oscillator.frequency", KeyType.Si(Dimension.Frequency, 1e-9, 1e15), "of the resonance; lets times carry SI units",
        scale => scale.Frequency, (scale, value) => scale with { Frequency = value }, unit: "Hz", example: "\"1.09 kHz\"");

    public static readonly Key Temperature = Group.Add(
        "oscillator.temperature", KeyType.Si(Dimension.Temperature, 1e-12, 1e18), "of the bath",
        scale => scale.Temperature, (scale, value) => scale with { Temperature = value }, unit: "K", example: "\"295 K\"");

    public static readonly Key Stiffness = Group.Add(
        "oscillator.stiffness", KeyType.Si(Dimension.Stiffness, 1e-24, 1e15), "with the temperature, lets lengths carry SI units",
        scale => scale.Stiffness, (scale, value) => scale with { Stiffness = value }, unit: "N/m", example: "\"4 mN/m\"");

    public static SiScale Read(RawSettings settings) => Group.Read(settings, new SiScale());

    /// <summary>The known values, each with its unit.</summary>
    public static Dictionary<Key, string> WithUnits(SiScale scale) => Group.Write(scale)
        .Where(pair => pair.Value is not null)
        .ToDictionary(pair => pair.Key, pair => $"{NumberText.Exact((double)pair.Value!)} {pair.Key.Unit}");
}
