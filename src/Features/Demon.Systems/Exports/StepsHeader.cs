using Demon.Systems.Keys;
using Demon.Systems.Model;

namespace Demon.Systems.Exports;

/// <summary>This line of a <see cref="StepsFile"/> names its columns.</summary>
/// <remarks>
/// Lines count from 1, and 0 stands for no header: the columns are then the controls. Without a separator, the rows may have any.
/// </remarks>
internal sealed record StepsHeader(int Line, string[] Names, char? Separator)
{
    private const int MaxTitleLines = 100;

    // A space stands for any run of spaces and tabs.
    private const string Separators = ";|\t, ";

    /// <summary>Finds the last line above the numbers that names a control. A comment, as NumPy writes it, must fit the rows.</summary>
    public static StepsHeader Find(string[] lines, PotentialTask task)
    {
        StepsHeader? stated = null;
        List<StepsHeader> comments = [];
        foreach ((int index, string line) in lines.Take(MaxTitleLines).Index())
        {
            var text = new TableLine(index + 1, line.TrimStart());
            StepsHeader? header = Read(text with { Text = line }, task);

            // A column of row numbers may be called #.
            if (DelimitedText.IsComment(text) && header?.Names is not ["", ..])
            {
                if (header is not null && header.Missing(task).Length == 0) comments.Add(header with { Separator = null });
                continue;
            }

            string[] words = line.Split([.. Separators, '"'], StringSplitOptions.RemoveEmptyEntries);
            bool isRow = stated is null ? DelimitedText.StartsWithNumber(text) && StartsWithNumbers(words, task) : words.Any(IsNumber);
            if (header is not null) stated = header;
            else if (isRow) return stated ?? comments.LastOrDefault(comment => comment.Fits(line)) ?? None(task);
        }

        return stated ?? None(task);
    }

    public static bool IsNumber(string cell) => NumberText.Parse(cell) is not null || NumberText.IsAmbiguous(cell);

    /// <summary>Gives the column of a control, or -1.</summary>
    public int ColumnOf(Control control) => Array.FindIndex(Names, name => Is(name, control));

    /// <summary>Lists the controls that need a column and have none. A constant needs none.</summary>
    public string[] Missing(PotentialTask task) =>
        ControlOrder.NamesOf(task.Controls.Where(control => !control.IsFixed && ColumnOf(control) < 0));

    public string[] Repeated(PotentialTask task) =>
        ControlOrder.NamesOf(task.Controls.Where(control => Names.Count(name => Is(name, control)) > 1));

    /// <summary>Finds the separator that gives a row a cell for each name. Commas are tried last, unless the header has them.</summary>
    public char? SeparatorOf(string row)
    {
        bool Splits(char separator)
        {
            string[] cells = [.. DelimitedText.CellsOf(row, separator).Where(cell => cell.Length > 0)];
            return cells.Length == Names.Length && !cells.Any(cell => cell.StartsWith(',') || cell.EndsWith(','));
        }

        if (row.Contains(';')) return Splits(';') ? ';' : null;
        return (Separator == ',' ? ",| " : "| ,").Where(Splits).Cast<char?>().FirstOrDefault();
    }

    private static StepsHeader None(PotentialTask task) => new(0, ControlOrder.NamesOf(task.Controls), null);

    private static bool Is(string name, Control control) => name.Equals(control.Name, StringComparison.OrdinalIgnoreCase);

    /// <summary>A title may start with a number too, as a date does.</summary>
    private static bool StartsWithNumbers(string[] words, PotentialTask task) =>
        words.Take(Math.Min(2, task.Controls.Count)).All(word => IsNumber(word) || word.StartsWith('#'));

    private static StepsHeader? Read(TableLine line, PotentialTask task)
    {
        int Named(StepsHeader header) => task.Controls.Count(control => header.ColumnOf(control) >= 0);
        string text = DelimitedText.WithoutCommentMark(line.Text);
        StepsHeader best = Separators
            .Select(separator => new StepsHeader(line.Number, DelimitedText.CellsOf(text, separator), separator))
            .MaxBy(Named)!;
        return Named(best) > 0 && !best.Names.Any(IsNumber) ? best : null;
    }

    private bool Fits(string row) => SeparatorOf(StepsFile.WithoutComments(row)) is not null;
}
