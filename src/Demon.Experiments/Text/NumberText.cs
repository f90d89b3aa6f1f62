using System.Globalization;
using System.Text.RegularExpressions;

namespace Demon.Experiments.Text;

/// <summary>Numbers as people type them, and as the program writes them.</summary>
internal static partial class NumberText
{
    /// <summary>A count of events, or a rate: 0.25, 4862 or 3.4e7.</summary>
    public static string Large(double value) => value switch
    {
        < 10 => Rounded(value, 2),
        < 1e5 => value.ToString("0", CultureInfo.InvariantCulture),
        _ => value.ToString("0.0e0", CultureInfo.InvariantCulture),
    };

    /// <summary>The shortest text that reads back as the same bits.</summary>
    public static string Exact(double value) => value switch
    {
        double.NaN => "nan",
        double.PositiveInfinity => "inf",
        double.NegativeInfinity => "-inf",
        _ => value.ToString("R", CultureInfo.InvariantCulture).Replace('E', 'e'),
    };

    /// <summary>A number for a person to read.</summary>
    public static string Rounded(double value, int digits = 6) => Exact(Round(value, digits));

    /// <summary>The nearest number with so many significant digits.</summary>
    public static double Round(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>Whether the comma of, say, "1,090" could mark either decimals or thousands.</summary>
    public static bool IsAmbiguous(string text) => OneCommaGroup().IsMatch(text);

    /// <summary>Whether the text can only be a number with a decimal comma.</summary>
    public static bool HasDecimalComma(string text) =>
        text.LastIndexOf(',') > text.LastIndexOf('.') && !CommaGroups().IsMatch(text) && Parse(text, decimalComma: true) is not null;

    /// <summary>A finite number with either decimal mark; null if there is none, or if it <see cref="IsAmbiguous"/>.</summary>
    public static double? Parse(string text) => IsAmbiguous(text) ? null : Parse(text, HasDecimalComma(text));

    /// <summary>A finite number with the given decimal mark, and perhaps with its thousands grouped; otherwise null.</summary>
    public static double? Parse(string text, bool decimalComma)
    {
        text = text.Trim().Replace('−', '-').Replace('–', '-');
        if (decimalComma)
        {
            // A lone point among decimal commas may be a slip as well as a thousands mark.
            if (text.Contains('.') && !text.Contains(',')) return null;
            text = text.Replace('.', '\'').Replace(',', '.');
        }

        if (!Plain(text, out double value) && !(Groups().IsMatch(text) && Plain(GroupMark().Replace(text, ""), out value))) return null;
        return double.IsFinite(value) ? value : null;
    }

    private static bool Plain(string text, out double value) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out value);

    [GeneratedRegex(@"^\s*[-+−–]?[1-9]\d{0,2},\d{3}\s*$")]
    private static partial Regex OneCommaGroup();

    [GeneratedRegex(@"^\s*[-+−–]?[1-9]\d{0,2}(,\d{3})+\s*$")]
    private static partial Regex CommaGroups();

    [GeneratedRegex(@"^[-+]?[1-9]\d{0,2}([\s,'’_]\d{3})+(\.\d*)?$")]
    private static partial Regex Groups();

    [GeneratedRegex(@"[\s,'’_]")]
    private static partial Regex GroupMark();
}
