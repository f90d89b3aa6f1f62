using Demon.Calibration.Fitting;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>What a file of arrays holds, as its reader finds it. Only single values are read at once.</summary>
internal sealed class FileContent(string name, string format)
{
    public const int MaxEntries = 10_000;
    public const int MaxDepth = 32;
    public const int LongestText = 1000;

    private readonly List<StoredColumn> columns = [];
    private readonly List<string> omissions = [];
    private int entries;

    public string Name => name;

    public IReadOnlyList<StoredColumn> Columns => columns;

    /// <summary>For each entry that cannot be a recording, its name and the reason.</summary>
    public IReadOnlyList<string> Omissions => omissions;

    public List<Statement> Statements { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Counts a group, an array or a value against the limits.</summary>
    public void Visit(string path)
    {
        if (++entries <= MaxEntries && path.Count('/') < MaxDepth && path.Length <= LongestText) return;
        throw new BadInputException(
            $"{name} has more than {MaxEntries:N0} entries, {MaxDepth} levels of groups, or {LongestText:N0} characters in a path. " +
            "Save the recording in a file of its own.");
    }

    public void Add(StoredColumn column)
    {
        if (column.Rows >= Spectrum.MinBins) columns.Add(column);
        else Omit(column.Path, $"has only {column.Rows} values");
    }

    /// <summary>An array of one number is a statement. The columns of a wider array are named by their numbers from 1.</summary>
    public void Add(string path, ArrayShape shape, Func<int, StoredColumn> columnAt, string unit = "")
    {
        if (shape.Fault is { } fault)
        {
            Omit(path, fault);
        }
        else if (shape.Rows == 1)
        {
            State(path, $"{NumberText.Exact(columnAt(0).Blocks().First()[0])} {unit}");
        }
        else if (shape.Columns == 1 || shape.Rows < Spectrum.MinBins)
        {
            Add(columnAt(0) with { Path = path, Group = Statement.GroupOf(path) });
        }
        else
        {
            for (int index = 0; index < shape.Columns; index++)
            {
                string own = path == "" ? "" : $"{path}/{index + 1}";
                Visit(own);
                Add(columnAt(index) with { Path = own, Group = Statement.GroupOf(path), Label = ColumnLabel.None });
            }
        }
    }

    public void State(string path, string value) => Statements.Add(new Statement(Statement.GroupOf(path), Statement.NameOf(path), value));

    public void Omit(string path, string reason) => omissions.Add($"{(path == "" ? "the array" : Spelling.Excerpt(path))} {reason}");

    /// <summary>Turns a failure into a message about the file. The libraries throw exceptions of every type for a damaged one.</summary>
    public T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (EndOfStreamException)
        {
            throw new BadInputException($"{name} is cut short or damaged: it ends before its data do. Save or copy it again.");
        }
        catch (Exception error) when (error is not (BadInputException or OperationCanceledException))
        {
            string reason = error.GetBaseException().Message.Split(". ")[0].Replace("\0", "").ReplaceLineEndings(" ").TrimEnd('.');
            throw new BadInputException(
                $"{name} is damaged, or is a kind of {format} file that cannot be read ({reason}). " +
                "Copy it again, or save the recording again as a plain array, with the default settings and no compression but gzip.");
        }
    }
}
