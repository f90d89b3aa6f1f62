using Demon.Calibration.Reading.Arrays;

namespace Demon.Calibration.Reading;

/// <summary>A column of a recording, counted from 0.</summary>
internal sealed class Column(int index, ColumnLabel label, Func<double[]> readPreview)
{
    private readonly Lazy<double[]> preview = new(readPreview);

    public int Index => index;

    public ColumnLabel Label => label;

    /// <summary>Its name, after those of the groups that hold it: <c>run2/x</c>.</summary>
    public string Path { get; init; } = label.Name;

    /// <summary>Its first values, without the cells that are no numbers.</summary>
    public double[] Preview => preview.Value;

    /// <summary>How messages name it: <c>3 (average)</c>.</summary>
    public override string ToString() => Path == "" ? $"{Index + 1}" : $"{Index + 1} ({Spelling.Excerpt(Path)})";
}

/// <summary>
/// A file of rows of numbers, too long to be held in memory. Its first rows are known at once, and all can be read in turn.
/// </summary>
internal abstract class NumberTable(string name)
{
    /// <summary>The rows from which the layout of a file is worked out.</summary>
    protected const int PreviewRows = 2000;

    public string Name => name;

    public abstract IReadOnlyList<Column> Columns { get; }

    protected abstract IReadOnlyList<Statement> Statements { get; }

    /// <summary>The format is told from the file's content. The file stays open, and is read again by <see cref="Rows"/>.</summary>
    public static NumberTable Of(Stream file, string name)
    {
        if (!file.CanSeek) throw new BadInputException($"{name} is a pipe or a device, and cannot be read twice. Save it to a file first.");
        return ArrayFormats.Read(file, name) is { } arrays ? new ArrayTable(name, arrays) : TextTable.Read(file, name);
    }

    /// <summary>What the file states about this signal, or about all of them.</summary>
    public HeaderFacts FactsOf(Column signal) => HeaderFacts.In(Statement.About(signal, Columns, Statements));

    /// <summary>The signal, and the columns that could hold its times or frequencies, the likeliest first.</summary>
    public virtual IReadOnlyList<Column> Beside(Column signal) => Columns;

    /// <summary>How a message lists columns for the user to choose from.</summary>
    public virtual string Listed(IReadOnlyList<Column> columns) => Listed(columns, column => $"{column}", most: 12);

    /// <summary>Reads a signal beside its times or frequencies, if it has any. Whatever is passed over adds a warning.</summary>
    public abstract RowReader Rows(Column? axis, Column signal, List<string> warnings);

    protected static string Listed<T>(IReadOnlyList<T> items, Func<T, string> describe, int most) =>
        string.Join(", ", items.Take(most).Select(describe)) + (items.Count > most ? $" and {items.Count - most:N0} more" : "");
}

/// <summary>Steps through the rows of a <see cref="NumberTable"/>.</summary>
internal abstract class RowReader
{
    /// <summary>The row's time or frequency, in its column's unit.</summary>
    public double Axis { get; protected set; }

    public double Value { get; protected set; }

    /// <summary>The row's line in a text, or its index in an array.</summary>
    public abstract long Position { get; }

    /// <summary>The value of the last digit that the file gives of <see cref="Axis"/>.</summary>
    public abstract double AxisRounding { get; }

    /// <summary>How a message names a <see cref="Position"/>: "trace.csv, line 7".</summary>
    public abstract string Place(long position);

    /// <exception cref="BadInputException">A cell is not a finite number.</exception>
    public abstract bool MoveNext();
}
