using Demon.Calibration.Fitting;
using Demon.Calibration.Reading.Arrays;

namespace Demon.Calibration.Reading;

/// <summary>A text with a whole recording in each line, as MATLAB and NumPy save a row vector. A line may start with its name.</summary>
internal static class TextInRows
{
    private const int LongestStart = 1 << 14;

    /// <returns>Null unless the text ends in lines that are too few to be a recording, and each long enough to be one.</returns>
    public static FileContent? Read(List<string> lines, string name)
    {
        bool HasNumbers(int index) => !TextTable.IsComment(lines[index]) && lines[index].Any(char.IsAsciiDigit);
        int[] filled = [.. Enumerable.Range(0, lines.Count).Where(HasNumbers)];
        string Start(int index) => lines[index][..Math.Min(lines[index].Length, LongestStart)];
        bool IsLong(int index) =>
            Start(index).Split([',', ';', '\t', ' ', '|']).Count(cell => cell.Any(char.IsAsciiDigit)) >= Spectrum.MinBins;
        int[] rows = [.. filled.Where(IsLong).Take(Spectrum.MinBins)];
        if (rows.Length is 0 or Spectrum.MinBins || rows[^1] != filled[^1]) return null;

        var format = CellFormat.Of([.. rows.Select(Start)], name);
        var content = new FileContent(name, "text");
        content.Statements.AddRange(HeaderStatements.In(lines[..rows[0]], format));
        foreach (int row in rows)
        {
            string first = format.AllCellsOf(lines[row]).First();
            bool isNamed = TextTable.IsWord(first);
            double[] values = [.. format.AllCellsOf(lines[row]).Index().Skip(isNamed ? 1 : 0).Select(cell => Read(cell.Item, cell.Index))];
            content.Add(new StoredColumn("", values.Length, () => [values]) { Label = isNamed ? ColumnLabel.Parse(first) : null });

            double Read(string cell, int index) => format.TryRead(cell, out double value) ? value : throw new BadInputException(
                $"{name}, line {row + 1}: cell {index + 1} holds \"{Spelling.Excerpt(cell)}\", which is not a number. " +
                "Mend that cell, or cut the recording there.");
        }

        return content;
    }
}
