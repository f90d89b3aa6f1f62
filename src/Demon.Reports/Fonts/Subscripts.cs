using System.Text.RegularExpressions;

namespace Demon.Reports.Fonts;

/// <summary>Sets symbols such as t_f and T_eff properly. Any other underscore, as in a user's name for a run, is left alone.</summary>
internal static partial class Subscripts
{
    /// <summary>Unicode lacks these letters as subscripts, so the embedded font has them at this offset, in the private use area.</summary>
    private const int Offset = 0xE000;

    public static string InHtml(string encoded) => Symbol().Replace(encoded, "<sub>$1</sub>");

    public static string InFont(string text) => Symbol().Replace(text, match => Shift(match.Groups[1].Value, Offset));

    /// <summary>Undoes <see cref="InFont"/>, for those who read a figure's labels and not its picture.</summary>
    public static string Plain(string text) => Lowered().Replace(text, match => "_" + Shift(match.Value, -Offset));

    private static string Shift(string letters, int offset) => string.Concat(letters.Select(letter => (char)(letter + offset)));

    [GeneratedRegex(@"(?<=(?<![A-Za-z0-9_])[tTWHCkγ])_(f|r|c|v|B|eff)\b")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"[\uE041-\uE07A]+")]
    private static partial Regex Lowered();
}
