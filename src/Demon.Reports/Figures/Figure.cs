namespace Demon.Reports.Figures;

/// <summary>One panel, as data: what is drawn and what its CSV holds are the same numbers.</summary>
/// <param name="Name">The file name, without extension.</param>
/// <param name="Title">Drawn above the panel.</param>
/// <param name="Caption">Shown under the panel in a report.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Series">Drawn in order, so theory goes after the data.</param>
internal sealed record Figure(string Name, string Title, string Caption, Axis X, Axis Y, IReadOnlyList<Series> Series)
{
    public ColourMap? Map { get; init; }

    /// <summary>Whether anything can be drawn.</summary>
    public bool IsEmpty => Map is null && !Series.Any(s => s.Mark != Mark.Level && s.Points.Any(p => X.Shows(p.X) && Y.Shows(p.Y)));
}

/// <summary>An axis. Its label names the unit. Limits that are not given follow the data.</summary>
internal sealed record Axis(string Label, bool Log = false, double? Min = null, double? Max = null)
{
    /// <summary>Names for the positions 0, 1, 2 …, in place of numbers.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Lower values are drawn at this one, so that a line stays in the panel. The CSV keeps them.</summary>
    public double Floor { get; init; } = double.NegativeInfinity;

    public bool Shows(double value) => double.IsFinite(value) && (!Log || value > 0);

    public double Position(double value) => Log ? Math.Log10(value) : Math.Max(value, Floor);
}

internal enum Mark
{
    Line,
    Dashed,

    /// <summary>Each value holds until the next, as the trap does.</summary>
    Steps,
    Dots,

    /// <summary>Open markers, for estimates that should not be trusted and for values that are not simulated.</summary>
    Rings,
    JoinedDots,

    /// <summary>A dotted line across the whole panel.</summary>
    Level,
}

/// <summary>The colours of Okabe and Ito (2008), which stay distinct with every common colour blindness.</summary>
internal enum Ink : uint
{
    Blue = 0x0072B2,
    Vermilion = 0xD55E00,
    Green = 0x009E73,
    Orange = 0xE69F00,
    Purple = 0xCC79A7,
    Sky = 0x56B4E9,
    Grey = 0x8C8C8C,
    Black = 0x000000,
}

/// <summary>A value and its standard error, which is NaN where there is none.</summary>
internal readonly record struct Point(double X, double Y, double Error = double.NaN);

internal sealed record Series(string Label, Mark Mark, Ink Ink, IReadOnlyList<Point> Points)
{
    private static readonly Ink[] Cycle = [Ink.Blue, Ink.Vermilion, Ink.Green, Ink.Orange, Ink.Purple, Ink.Sky, Ink.Grey];

    /// <summary>False for a series that its colour and the caption explain.</summary>
    public bool InLegend { get; init; } = true;

    public static Ink InkAt(int index) => Cycle[index % Cycle.Length];

    public static Series Level(string label, double y) => new(label, Mark.Level, Ink.Black, [new(double.NaN, y)]);

    /// <summary>A function at an even number of evenly spaced points, so that a symmetric range leaves out a singular centre.</summary>
    public static Series Curve(string label, Mark mark, Ink ink, double from, double to, Func<double, double> function)
    {
        const int Count = 240;
        return new(label, mark, ink,
            [.. Enumerable.Range(0, Count).Select(i => from + (to - from) * i / (Count - 1)).Select(x => new Point(x, function(x)))]);
    }
}

/// <summary>A value for each cell of the rectangle between the limits of the two axes; NaN leaves a cell blank.</summary>
/// <param name="Label">What the colour shows, with its unit.</param>
/// <param name="Cells">By column, then row, from the lower left.</param>
internal sealed record ColourMap(string Label, double[,] Cells);
