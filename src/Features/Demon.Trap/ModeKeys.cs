using Demon.Physics;

namespace Demon.Trap;

/// <summary>oscillator.modes: a list of tables, one for each further mode.</summary>
internal static class ModeKeys
{
    private const string Example = "[{ frequency = \"6.8 kHz\", quality = 25, rms = \"0.16 nm\" }]";

    // As multiples of the main mode's frequency and rms.
    private const double HighestUsual = 300;
    private const double SmallestUsual = 1e-6;

    public static readonly Key Modes = new("oscillator.modes", "further modes, as the detector sees them; each may have a drive")
    {
        Example = Example,
        ItemsOnALine = 1,
    };

    private static readonly string[] Fields = ["frequency", "quality", "rms", "drive"];

    public static ModeList Read(Setting given, SiScale scale)
    {
        Setting[] items = given.Value is string ? [given] : given.Items();
        if (items.Length > OscillatorMode.MaxCount)
            throw given.Refusal($"may hold at most {OscillatorMode.MaxCount} modes. Keep the strongest.");
        return new ModeList([.. items.Select((item, index) => ReadOne(item, index, scale))]);
    }

    /// <summary>The list in plain numbers.</summary>
    public static object[] Write(ModeList modes) => [.. modes.Items.Select(WriteOne)];

    public static bool Means(Setting given, SiScale scale, ModeList modes)
    {
        try
        {
            return Read(given, scale) == modes;
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    /// <summary>A warning for each value that is hardly a multiple of the main mode's, and so was probably meant in SI.</summary>
    public static IEnumerable<string> Warnings(ModeList modes, SiScale scale)
    {
        foreach ((int index, OscillatorMode mode) in modes.Items.Index())
        {
            string Warning(string name, double value, string unit) =>
                $"{Modes.Name}: the {name} of entry {index + 1} is {NumberText.Rounded(value)} times the main mode's. " +
                $"If SI was meant, write \"{NumberText.Rounded(value)} {unit}\".";
            if (mode.Frequency > Math.Max(HighestUsual, scale.Frequency / 10 ?? 0)) yield return Warning("frequency", mode.Frequency, "Hz");
            if (mode.Rms < SmallestUsual) yield return Warning("rms", mode.Rms, "m");
        }
    }

    private static InlineTable WriteOne(OscillatorMode mode)
    {
        var table = new InlineTable { ["frequency"] = mode.Frequency, ["quality"] = mode.Quality, ["rms"] = mode.Rms };
        if (mode.Drive is { } drive) table["drive"] = drive;
        return table;
    }

    private static OscillatorMode ReadOne(Setting item, int index, SiScale scale)
    {
        if (item.Value is not InlineTable table)
            throw item.Refusal($"must be a list of tables, such as {Example}. In a shell, put the whole of it in single quotes.");
        if (table.Keys.FirstOrDefault(name => !Fields.Contains(name, StringComparer.OrdinalIgnoreCase)) is { } unknown)
            throw item.Refusal($"has the unknown field {Spelling.Excerpt(unknown)}. {Spelling.Suggest(unknown, Fields)}");

        Setting? Optional(string name) => table
            .Where(field => field.Key.Equals(name, StringComparison.OrdinalIgnoreCase))
            .Select(field => new Setting(new Key($"{item.Key.Name}: the {name} of entry {index + 1}", ""), field.Value, item.Origin))
            .LastOrDefault();
        Setting Needed(string name) =>
            Optional(name) ?? throw item.Refusal($"needs the {name} of entry {index + 1}, as in {Example}.");
        return new OscillatorMode(
            Needed("frequency").Reduced(Dimension.Frequency, scale, new Limits(OscillatorMode.MinFrequency, OscillatorMode.MaxFrequency)),
            Needed("quality").Number(new Limits(Apparatus.MinQuality, Apparatus.MaxQuality)),
            Needed("rms").Reduced(Dimension.Length, scale, new Limits(OscillatorMode.MinRms, OscillatorMode.MaxRms)),
            Optional("drive")?.Number(new Limits(-OscillatorMode.MaxDrive, OscillatorMode.MaxDrive)));
    }
}
