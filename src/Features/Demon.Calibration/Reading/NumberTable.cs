namespace Demon.Calibration.Reading;

/// <summary>A column of a recording, counted from 0. Its preview holds its first values, without the cells that are no numbers.</summary>
internal sealed record Column(int Index, ColumnLabel Label, double[] Preview)
{
    /// <summary>How messages name it: <c>3 (average)</c>.</summary>
    public override string ToString() => Label.Name == "" ? $"{Index + 1}" : $"{Index + 1} ({Spelling.Excerpt(Label.Name)})";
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

    public abstract HeaderFacts Facts { get; }

    /// <summary>The file stays open, and is read again by <see cref="Rows"/>.</summary>
    public static NumberTable Of(Stream file, string name)
    {
        if (!file.CanSeek) throw new BadInputException($"{name} is a pipe or a device, and cannot be read twice. Save it to a file first.");
        byte[] start = new byte[NpyTable.Magic.Length];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (start is [(byte)'P', (byte)'K', 3, 4, ..] or [0x1F, 0x8B, ..])
            throw new BadInputException($"{name} is an archive, such as .xlsx, .npz or .gz. Save the recording as CSV or as .npy.");
        return start.AsSpan().SequenceEqual(NpyTable.Magic) ? new NpyTable(file, name) : new TextTable(file, name);
    }

    /// <summary>Reads a signal beside its times or frequencies, if it has any. Whatever is passed over adds a warning.</summary>
    public abstract RowReader Rows(Column? axis, Column signal, List<string> warnings);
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
