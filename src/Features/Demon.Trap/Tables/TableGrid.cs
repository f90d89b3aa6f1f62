using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;

namespace Demon.Trap.Tables;

/// <summary>A row of a table in the paper's units: its inputs, and then its output.</summary>
internal sealed record TablePoint(int Line, double[] Values)
{
    /// <summary>
    /// Points are told apart as the kernel does, in single precision. That also forgives a spreadsheet's 0.30000000000000004.
    /// </summary>
    public float Coordinate(int input) => (float)Values[input];
}

/// <summary>
/// Checks that the points of a table fill a grid, and puts them in order. The header's columns are in the order of each point's values, and
/// the points are in the order of the named file.
/// </summary>
internal sealed class TableGrid(TableHeader header, IReadOnlyList<TablePoint> points, string name)
{
    private readonly TableColumn[] inputs = [.. header.Columns.SkipLast(1)];

    private int LastInput => inputs.Length - 1;

    public Protocol ToProtocol()
    {
        TablePoint[] sorted = [.. points.OrderBy(point => point.Coordinate(0)).ThenBy(point => point.Coordinate(LastInput))];
        RequireDistinct(sorted);
        double[][] axes = [.. Enumerable.Range(0, inputs.Length).Select(Axis)];
        if (axes is [var first, var second] && (long)first.Length * second.Length != sorted.Length) throw Gap(sorted, axes);
        var shape = new TableShape([.. inputs.Select(column => column.Input!.Value)], axes);
        return new Protocol(shape, sorted.Select(point => point.Values[^1]));
    }

    private void RequireDistinct(TablePoint[] sorted)
    {
        foreach ((TablePoint earlier, TablePoint later) in sorted.Zip(sorted.Skip(1)))
        {
            if (earlier.Coordinate(0) != later.Coordinate(0) || earlier.Coordinate(LastInput) != later.Coordinate(LastInput)) continue;
            throw new BadInputException(
                $"{name}, line {later.Line}: the point {Describe(later.Values)} repeats line {earlier.Line}.{header.Unread}");
        }
    }

    private double[] Axis(int input)
    {
        double[] axis = [.. points.Select(point => point.Values[input]).Order().DistinctBy(value => (float)value)];
        if (axis.Length >= 2) return axis;
        throw new BadInputException($"{name}: a table needs at least two values of {inputs[input].Name}, and this has {axis.Length}.");
    }

    /// <summary>The emptiest row or column of the grid lies beside the gap, or is itself a typing mistake.</summary>
    private BadInputException Gap(TablePoint[] sorted, double[][] axes)
    {
        TablePoint[] Emptiest(int input) => [.. sorted.GroupBy(point => point.Coordinate(input)).MinBy(group => group.Count())!];
        TablePoint[] emptiestRow = Emptiest(0);
        TablePoint[] emptiestColumn = Emptiest(1);
        bool inRow = (double)emptiestRow.Length / axes[1].Length <= (double)emptiestColumn.Length / axes[0].Length;
        TablePoint[] present = inRow ? emptiestRow : emptiestColumn;
        int along = inRow ? 1 : 0;

        double missing = axes[along].ExceptBy(present.Select(point => point.Coordinate(along)), value => (float)value).First();
        TablePoint neighbour = present.MinBy(point => Math.Abs(point.Values[along] - missing))!;
        double[] gap = [.. neighbour.Values];
        gap[along] = missing;
        return new BadInputException(
            $"{name}, line {neighbour.Line}: the grid has a gap. This line has {Describe(neighbour.Values)}, but none has " +
            $"{Describe(gap)}. Every combination needs a row.");
    }

    private string Describe(double[] values) =>
        string.Join(", ", inputs.Select((column, i) => $"{column.Name} = {NumberText.Rounded(values[i] / column.Size, 10)}"));
}
