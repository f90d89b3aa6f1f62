using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;

namespace Demon.Experiments.Sections;

/// <summary>[oscillator], [feedback] and the integrator: the keys that make an <see cref="Apparatus"/>.</summary>
internal static class ApparatusSections
{
    /// <summary>Of a limit in σ that may also be absent.</summary>
    public static readonly Limits Reach = new(1e-9, double.PositiveInfinity);

    private const int DefaultSubsteps = 200;

    private static readonly Key[] WithUnits = [Key.Interval, Key.Delay, Key.PositionNoise, Key.VelocityNoise, Key.Travel];

    public static SiScale ReadScale(RawSettings settings) => new(
        settings[Key.Frequency]?.Si(Dimension.Frequency, new Limits(1e-9, 1e15)),
        settings[Key.Temperature]?.Si(Dimension.Temperature, new Limits(1e-12, 1e18)),
        settings[Key.Stiffness]?.Si(Dimension.Stiffness, new Limits(1e-24, 1e15)));

    public static Apparatus Read(RawSettings settings, SiScale scale, List<string> notes)
    {
        var apparatus = new Apparatus();
        double Value(Key key, double otherwise) => settings[key] is { } setting ? Reduce(setting, apparatus, scale) : otherwise;

        // In this order, since the interval's unit depends on Q and the delay's on the interval.
        double? quality = settings[Key.Quality]?.Number(new Limits(Apparatus.MinQuality, Apparatus.MaxQuality));
        apparatus = apparatus with { Quality = quality ?? apparatus.Quality };
        apparatus = apparatus with { Interval = Value(Key.Interval, apparatus.Interval) };
        if (apparatus.Step is < Apparatus.MinStep or > Apparatus.MaxStep)
        {
            throw settings.Latest(Key.Interval, Key.Quality).Refusal(
                $"makes one interval (feedback.interval times Q) last {NumberText.Rounded(apparatus.Step)}/omega0. " +
                $"That must be {new Limits(Apparatus.MinStep, Apparatus.MaxStep)}.");
        }

        bool euler = settings[Key.Integrator]?.Choice("exact", "euler") == "euler";
        int substeps = (int)(settings[Key.Substeps]?.Whole(1, Apparatus.MaxSubsteps) ?? DefaultSubsteps);
        if (!euler && substeps != DefaultSubsteps) notes.Add("simulation.substeps has no effect unless simulation.integrator is \"euler\".");
        return apparatus with
        {
            Delay = Value(Key.Delay, apparatus.Delay),
            PositionNoise = Value(Key.PositionNoise, apparatus.PositionNoise),
            VelocityNoise = Value(Key.VelocityNoise, apparatus.VelocityNoise),
            Travel = Value(Key.Travel, apparatus.Travel),
            Gain = settings[Key.Gain]?.Number(new Limits(-Apparatus.MaxGain, Apparatus.MaxGain)) ?? apparatus.Gain,
            EulerSubsteps = euler ? substeps : 0,
        };
    }

    /// <summary>The values that carry a unit.</summary>
    public static Dictionary<Key, string> Typed(RawSettings settings) => WithUnits
        .Where(key => settings[key]?.Value is string text && text.Any(char.IsDigit) && NumberText.Parse(text) is null)
        .ToDictionary(key => key, key => settings[key]!.Text());

    /// <param name="apparatus">The values to write.</param>
    /// <param name="scale">Its tie to SI.</param>
    /// <param name="typed">Values with units, each written if it still means the same; null for plain numbers alone.</param>
    public static IEnumerable<(Key, object?)> Write(Apparatus apparatus, SiScale scale, IReadOnlyDictionary<Key, string>? typed)
    {
        (Key, object?) Si(Key key, double? value, string unit) =>
            (key, typed is null || value is null ? value : $"{NumberText.Exact(value.Value)} {unit}");
        (Key, object?) Reduced(Key key, double value) =>
            (key, typed?.GetValueOrDefault(key) is { } text && Means(new Setting(key, text, ""), apparatus, scale) == value ? text : value);
        return
        [
            (Key.Quality, apparatus.Quality),
            Si(Key.Frequency, scale.Frequency, "Hz"),
            Si(Key.Temperature, scale.Temperature, "K"),
            Si(Key.Stiffness, scale.Stiffness, "N/m"),
            Reduced(Key.Interval, apparatus.Interval),
            Reduced(Key.Delay, apparatus.Delay),
            Reduced(Key.PositionNoise, apparatus.PositionNoise),
            Reduced(Key.VelocityNoise, apparatus.VelocityNoise),
            Reduced(Key.Travel, apparatus.Travel),
            (Key.Gain, apparatus.Gain),
            (Key.Integrator, apparatus.EulerSubsteps > 0 ? "euler" : "exact"),
            (Key.Substeps, (long)(apparatus.EulerSubsteps > 0 ? apparatus.EulerSubsteps : DefaultSubsteps)),
        ];
    }

    private static double Reduce(Setting setting, Apparatus apparatus, SiScale scale) => setting.Key switch
    {
        var key when key == Key.Interval => setting.Reduced(
            Dimension.Time, scale, new Limits(Apparatus.MinStep / Apparatus.MaxQuality, Apparatus.MaxStep / Apparatus.MinQuality),
            apparatus.Quality),
        var key when key == Key.Delay => setting.Reduced(Dimension.Time, scale, new Limits(0, Apparatus.MaxDelay), apparatus.Step),
        var key when key == Key.Travel => setting.Reduced(Dimension.Length, scale, Reach),
        var key =>
            setting.Reduced(key == Key.VelocityNoise ? Dimension.Velocity : Dimension.Length, scale, new Limits(0, Apparatus.MaxNoise)),
    };

    private static double? Means(Setting setting, Apparatus apparatus, SiScale scale)
    {
        try
        {
            return Reduce(setting, apparatus, scale);
        }
        catch (BadInputException)
        {
            return null;
        }
    }
}
