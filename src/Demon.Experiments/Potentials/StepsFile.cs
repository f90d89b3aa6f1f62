using Demon.Experiments.Sections;
using Demon.Experiments.Text;
using Demon.Physics.Potentials;

namespace Demon.Experiments.Potentials;

/// <summary>A schedule as text: a row for each equal interval and a column for each control, with no header and no end values.</summary>
internal static class StepsFile
{
    /// <param name="values">Control by control.</param>
    /// <param name="controls">How many there are.</param>
    public static string Format(double[] values, int controls)
    {
        int rows = values.Length / controls;
        string Line(int row) =>
            string.Join(' ', Enumerable.Range(0, controls).Select(column => NumberText.Exact(values[column * rows + row])));
        return string.Concat(Enumerable.Range(0, rows).Select(row => Line(row) + "\n"));
    }

    /// <summary>
    /// Also takes what a spreadsheet makes of such a file: other separators, decimal commas, and the controls' names on top.
    /// </summary>
    /// <returns>The values, control by control.</returns>
    public static double[] Parse(string text, string name, PotentialTask task)
    {
        string[] controls = [.. task.Controls.Select(control => control.Name)];
        List<(int Line, string[] Cells)> rows = [];
        foreach ((int index, string line) in text.Split('\n').Index())
        {
            string[] cells = CellsOf(line, controls.Length);
            bool isHeader = rows.Count == 0 && cells.SequenceEqual(controls, StringComparer.OrdinalIgnoreCase);
            if (cells.Length == 0 || isHeader) continue;
            if (cells.Length != controls.Length)
            {
                throw new BadInputException(
                    $"{name}, line {index + 1}: there are {cells.Length} columns, but a row holds just a value for each control: " +
                    $"{string.Join(", ", controls)}.");
            }

            if (rows.Count == PotentialTask.MaxSteps)
                throw new BadInputException($"{name} may have at most {PotentialTask.MaxSteps} rows.");
            rows.Add((index + 1, cells));
        }

        if (rows.Count == 0) throw new BadInputException($"{name} has no rows. It needs one for each step.");
        bool decimalComma = rows.Exists(row => row.Cells.Any(NumberText.HasDecimalComma));
        double Number(int line, string cell)
        {
            double? value = decimalComma ? NumberText.Parse(cell, decimalComma) : NumberText.Parse(cell);
            if (value is { } number && ProtocolSection.Magnitude.Hold(number)) return number;
            string problem = NumberText.IsAmbiguous(cell) ? "may have a decimal comma or a thousands mark. Use a point" : "is not a number";
            throw new BadInputException($"{name}, line {line}: \"{Spelling.Excerpt(cell)}\" {problem}.");
        }

        return [.. Enumerable.Range(0, controls.Length).SelectMany(column => rows.Select(row => Number(row.Line, row.Cells[column])))];
    }

    /// <summary>Commas separate the cells only where nothing else gives the right number of them.</summary>
    private static string[] CellsOf(string line, int expected)
    {
        string content = line.Split('#')[0].Replace('"', ' ').Replace(';', ' ');
        string[] Split(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        string[] cells = Split(content);
        if (cells.Length == expected && !cells.Any(cell => cell.EndsWith(','))) return cells;
        string[] byCommas = Split(content.Replace(',', ' '));
        return byCommas.Length == expected || byCommas.Length == 0 ? byCommas : cells;
    }
}
