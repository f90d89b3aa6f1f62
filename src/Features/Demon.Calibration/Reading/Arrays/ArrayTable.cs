using Demon.Calibration.Fitting;

namespace Demon.Calibration.Reading.Arrays;

/// <summary>The columns of all the arrays in a file, which may differ in length.</summary>
internal sealed class ArrayTable : NumberTable
{
    private const int MostListed = 40;
    private const int MostOmissionsListed = 6;

    private readonly FileContent content;

    public ArrayTable(string name, FileContent content)
        : base(name)
    {
        this.content = content;
        Columns = [.. content.Columns.Select(ColumnOf)];
        if (Columns.Count > 0) return;
        throw new BadInputException(
            $"{name} has no array that can be a recording{Omissions(": ")}. " +
            $"Save the recording as a plain array of at least {Spectrum.MinBins} integers or floats.");
    }

    public override IReadOnlyList<Column> Columns { get; }

    protected override IReadOnlyList<Statement> Statements => content.Statements;

    public override IReadOnlyList<Column> Beside(Column signal)
    {
        StoredColumn own = Stored(signal);
        ILookup<string, Column> byGroup = Columns.Where(column => Stored(column).Rows == own.Rows).ToLookup(column => Stored(column).Group);
        bool IsOfOwnArray(Column column) => Statement.GroupOf(column.Path) == Statement.GroupOf(signal.Path);
        return [.. Statement.Lineage(own.Group).SelectMany(group => byGroup[group].OrderByDescending(IsOfOwnArray))];
    }

    public override string Listed(IReadOnlyList<Column> columns) =>
        Listed(columns, column => $"{column} of {Stored(column).Rows} values", MostListed) + Omissions("; besides these, ");

    public override RowReader Rows(Column? axis, Column signal, List<string> warnings)
    {
        warnings.AddRange(content.Warnings);
        return new ArrayRows(content, axis is null ? null : Stored(axis), Stored(signal));
    }

    private StoredColumn Stored(Column column) => content.Columns[column.Index];

    private string Omissions(string lead) =>
        content.Omissions is [] ? "" : lead + Listed(content.Omissions, omission => omission, MostOmissionsListed);

    private Column ColumnOf(StoredColumn stored, int index)
    {
        ColumnLabel label = stored.Label ?? ColumnLabel.Parse(Statement.NameOf(stored.Path));
        double[] Preview() => [.. stored.Blocks().SelectMany(block => block).Take(PreviewRows).Where(double.IsFinite)];
        return new Column(index, label, () => content.Reading(Preview)) { Path = stored.Path == "" ? label.Name : stored.Path };
    }

    private sealed class ArrayRows(FileContent content, StoredColumn? axis, StoredColumn signal) : RowReader
    {
        private readonly Cursor? times = axis is null ? null : new Cursor(content, axis);
        private readonly Cursor values = new(content, signal);
        private long row = -1;

        public override long Position => row;

        public override double AxisRounding => axis!.HoldsIntegers ? 1 : 0;

        public override string Place(long position) => $"{content.Name}, index {position}";

        public override bool MoveNext()
        {
            if (row + 1 == signal.Rows) return false;
            row++;
            Axis = times?.Next() ?? 0;
            Value = values.Next();
            if (double.IsFinite(Axis) && double.IsFinite(Value)) return true;
            string lost = NumberText.Exact(double.IsFinite(Value) ? Axis : Value);
            throw new BadInputException($"{Place(row)}: {lost} is not a number. Mend that value, or cut the recording there.");
        }
    }

    private sealed class Cursor(FileContent content, StoredColumn column)
    {
        private IEnumerator<double[]>? blocks;
        private double[] block = [];
        private int next;

        public double Next()
        {
            while (next == block.Length) (block, next) = (content.Reading(NextBlock), 0);
            return block[next++];
        }

        private double[] NextBlock()
        {
            if (blocks is null) column.Verify?.Invoke();
            blocks ??= column.Blocks().GetEnumerator();
            return blocks.MoveNext() ? blocks.Current : throw new EndOfStreamException();
        }
    }
}
