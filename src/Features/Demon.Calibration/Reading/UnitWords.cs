using System.Text.RegularExpressions;

namespace Demon.Calibration.Reading;

/// <summary>The units that instruments spell out, or spell in their own way: "Second", "millivolts", "MS/s".</summary>
internal static partial class UnitWords
{
    private static readonly Dictionary<string, string> Symbols = new(StringComparer.OrdinalIgnoreCase)
    {
        [""] = "",
        ["pico"] = "p",
        ["nano"] = "n",
        ["micro"] = "u",
        ["milli"] = "m",
        ["kilo"] = "k",
        ["mega"] = "M",
        ["second"] = "s",
        ["meter"] = "m",
        ["metre"] = "m",
        ["micron"] = "um",
        ["volt"] = "V",
        ["hertz"] = "Hz",
        ["celsius"] = "°C",
        ["c"] = "°C",
    };

    /// <summary>The symbol that a word stands for. Any other text stays as it is.</summary>
    public static string Abbreviated(string text) => Word().Match(text.Trim()) is { Success: true } word
        ? Symbols[word.Groups["prefix"].Value] + Symbols[word.Groups["unit"].Value]
        : SamplesPerSecond().Replace(text.Trim(), "${prefix}Hz");

    public static Unit? Parse(string text) => Unit.Parse(Abbreviated(text));

    /// <summary><see cref="Quantity.Parse"/>, with these spellings too.</summary>
    /// <exception cref="FormatException">With a message that continues the name of the value.</exception>
    public static Quantity ParseQuantity(string text, Dimension dimension)
    {
        (string number, string symbol) = Quantity.Split(text);

        // "10k" and "2.5M" are usual for frequencies.
        if (dimension == Dimension.Frequency && symbol is "k" or "M") symbol += "Hz";
        string abbreviated = Abbreviated(symbol);
        return Quantity.Parse(number == "" ? text : $"{number} {abbreviated}".Trim(), dimension);
    }

    [GeneratedRegex(
        "^((?<prefix>pico|nano|micro|milli|kilo|mega)?(?<unit>second|meter|metre|micron|volt|hertz)s?|(?<unit>celsius|c))$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Word();

    [GeneratedRegex(@"^(?<prefix>[kMG]?)(?i:(s|sa|samples?)/s(ec)?|sps|1?/s)$")]
    private static partial Regex SamplesPerSecond();
}
