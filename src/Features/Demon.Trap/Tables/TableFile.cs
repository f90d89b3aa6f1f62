using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Tables;

/// <summary>Reads a look-up table from CSV: a row for each point of a full grid, in any order.</summary>
internal static class TableFile
{
    /// <summary>
    /// The inputs get the given order, or else x, v, trap, whatever that of the columns. Doubts about units go to the notes.
    /// </summary>
    public static Protocol Parse(string text, string name, SiScale scale, IReadOnlyList<Input>? order = null, List<string>? notes = null)
    {
        var file = TableText.Of(text, name, scale);
        (TableHeader header, int? lineOfUnits) = TableUnits.FromLineBesideHeader(file, scale);
        header = header.WithInputFirst(order?[0]);
        List<TableRow> rows = [.. file.DataRows().Where(row => row.Line != lineOfUnits)];

        // One cell that can only have a decimal comma settles what "1,234" means in the others.
        bool decimalComma = rows.Exists(row => header.Columns.Any(column => HasDecimalComma(row.Cell(column.Index))));
        TablePoint PointOf(TableRow row) => new(row.Line, [.. header.Columns.Select(column => Number(row, column, decimalComma, name))]);
        TablePoint[] points = [.. rows.Select(PointOf)];
        Protocol table = new TableGrid(header, points, name).ToProtocol();

        string? doubt = TableUnits.CheckRemarks(file, header, rows[0], lineOfUnits) ?? TableUnits.CheckSizes(header, points, name);
        if (doubt is not null) notes?.Add(doubt);
        return table;
    }

    private static bool HasDecimalComma(string cell) => cell.Contains(',') && NumberText.HasDecimalComma(cell);

    /// <summary>A cell's value in the paper's units.</summary>
    private static double Number(TableRow row, TableColumn column, bool decimalComma, string name)
    {
        string cell = row.Cell(column.Index);
        BadInputException Refusal(string problem) => new($"{name}, line {row.Line}: {column.Name} {problem}.");
        BadInputException Holds(string problem) => Refusal($"holds \"{Spelling.Excerpt(cell)}\", {problem}");

        if (cell.Length == 0) throw Refusal("is empty");
        if (!decimalComma && cell.Contains(',') && NumberText.IsAmbiguous(cell))
            throw Holds("whose comma may mark decimals or thousands. Write it with a decimal point and no other mark");
        if (NumberText.Parse(cell, decimalComma) is not { } number) throw Holds(WhyNoNumber(cell, column));

        // Adding zero turns −0 into 0.
        double value = number * column.Size + 0.0;
        return ProtocolKeys.Magnitude.Hold(value) ? value : throw Holds($"but must be {ProtocolKeys.Magnitude}");
    }

    private static string WhyNoNumber(string cell, TableColumn column)
    {
        if (NumberText.Parse(cell) is not null) return "with a point, but other cells have decimal commas. Use one mark throughout";
        string unit = cell.TrimStart([.. "+-−0123456789.,eE "]);
        if (Unit.Parse(unit) is null) return "which is not a number";
        return $"which {(unit == cell ? "is" : "has")} a unit. Put it in the header: {column.Name} ({unit})";
    }
}
