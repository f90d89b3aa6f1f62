namespace Demon.Calibration.Reading.Arrays;

/// <summary>
/// The lengths of an array in the order of storage, so that the last one varies fastest. The longest counts the rows, and lengths of 1
/// do not count.
/// </summary>
internal sealed class ArrayShape(IReadOnlyList<long> lengths)
{
    public const int MaxColumns = 64;

    private readonly long[] proper = [.. lengths.Where(length => length != 1)];

    public IReadOnlyList<long> Lengths => lengths;

    public long Rows => proper.DefaultIfEmpty(1).Max();

    public int Columns => proper.Length == 2 ? (int)proper.Min() : 1;

    /// <summary>Whether the values of a row lie side by side.</summary>
    public bool IsInterleaved => proper is [var slow, var fast] && slow >= fast;

    /// <summary>Why the array cannot be read as columns, as the rest of a sentence that starts with its name; or null.</summary>
    public string? Fault =>
        proper.Length > 2 || proper.Any(length => length <= 0) || (proper.Length == 2 && proper.Min() > MaxColumns)
            ? $"has the shape ({string.Join(", ", lengths.Take(8))}), not one dimension or two with at most {MaxColumns} columns"
            : null;

    /// <summary>It is a double, since the lengths in a damaged file may have any product.</summary>
    public double Items => lengths.Aggregate(1.0, (product, length) => product * length);
}
