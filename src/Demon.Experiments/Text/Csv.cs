using System.Globalization;
using nietras.SeparatedValues;

namespace Demon.Experiments.Text;

/// <summary>Writes CSV that is the same on every machine: commas, decimal points, line feeds and exact numbers.</summary>
internal static class Csv
{
    private const int MaxBytes = 1 << 30;

    /// <summary>Reads a file that <see cref="Format"/> made. A last row that was cut short while it was appended is left out.</summary>
    public static SepReader Open(string path)
    {
        string text = TextFile.Read(path, MaxBytes);
        int lastRow = text.LastIndexOf('\n') + 1;
        ReadOnlySpan<char> header = text.AsSpan(0, Math.Max(0, text.IndexOf('\n')));
        bool isCutShort = text.AsSpan(lastRow).Count(',') < header.Count(',') || text.EndsWith(',');
        return Sep.New(',').Reader().FromText(isCutShort ? text[..lastRow] : text);
    }

    /// <summary>NaN for an empty cell.</summary>
    public static double Number(SepReader.Col cell) =>
        cell.Span.IsEmpty ? double.NaN : double.Parse(cell.Span, CultureInfo.InvariantCulture);

    /// <summary>A cell is a number, a boolean, a string or null. Null and NaN are left empty.</summary>
    public static string Format(IReadOnlyList<string> header, IEnumerable<IEnumerable<object?>> rows)
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture) { NewLine = "\n" };
        SepWriterOptions options = Sep.New(',').Writer() with { WriteHeader = false, Escape = true };
        using (SepWriter writer = options.To(text, leaveOpen: true))
        {
            foreach (IEnumerable<object?> cells in rows.Prepend(header))
            {
                using SepWriter.Row row = writer.NewRow();
                int column = 0;
                foreach (object? cell in cells) row[column++].Set(TextOf(cell));
            }
        }

        return text.ToString();
    }

    private static string TextOf(object? cell) => cell switch
    {
        null or double.NaN => "",
        double number => NumberText.Exact(number),
        bool truth => truth ? "true" : "false",

        // A spreadsheet would run such text as a formula.
        string text when text is ['=' or '+' or '-' or '@' or '\t', ..] && NumberText.Parse(text) is null => "'" + text,
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture)!,
    };
}
