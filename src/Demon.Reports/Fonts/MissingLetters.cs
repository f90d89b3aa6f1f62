using System.Globalization;
using System.Text.RegularExpressions;
using SkiaSharp;

namespace Demon.Reports.Fonts;

/// <summary>Stands in for letters that the embedded font lacks. Skia would draw them all as one box, and drop them from an SVG.</summary>
internal static partial class MissingLetters
{
    /// <summary>False for what XML cannot hold, and for half of a pair.</summary>
    public static bool IsPrintable(char letter) => !char.IsControl(letter) && !char.IsSurrogate(letter) && letter < '\uFFFE';

    /// <summary>Writes each such letter as its code in Unicode: ⟨529B⟩.</summary>
    public static string AsCodes(string text)
    {
        using var font = new SKFont(ReportFont.Register());
        return string.Concat(text.Select(letter => font.ContainsGlyph(letter) ? $"{letter}" : $"⟨{(int)letter:X4}⟩"));
    }

    /// <summary>Undoes <see cref="AsCodes"/>, for a viewer that has fonts of its own.</summary>
    public static string Restored(string text) => Code().Replace(text, code =>
    {
        char letter = (char)int.Parse(code.ValueSpan[1..^1], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
        return IsPrintable(letter) ? $"{letter}" : code.Value;
    });

    [GeneratedRegex("⟨[0-9A-F]{4}⟩")]
    private static partial Regex Code();
}
