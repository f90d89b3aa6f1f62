namespace Demon.Calibration.Reading.Arrays;

/// <summary>A column of numbers that stays in its file. Each call of Blocks reads it from its start, in pieces of any length.</summary>
internal sealed record StoredColumn(string Path, long Rows, Func<IEnumerable<double[]>> Blocks)
{
    /// <summary>Null if the last part of the path is its name.</summary>
    public ColumnLabel? Label { get; init; }

    /// <summary>The group that holds its array. Its times or frequencies may lie there, or in a group around it.</summary>
    public string Group { get; init; } = Statement.GroupOf(Path);

    public bool HoldsIntegers { get; init; }

    /// <summary>It throws if the file has a checksum for these numbers, and that is wrong.</summary>
    public Action? Verify { get; init; }
}
