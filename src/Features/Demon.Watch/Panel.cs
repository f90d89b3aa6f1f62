using Demon.Reports.Figures;
using Demon.Reports.Fonts;

namespace Demon.Watch;

/// <summary>What the page asks for.</summary>
internal sealed record View
{
    /// <summary>The folder of the sweep's point that is shown in full; null to follow the sweep.</summary>
    public string? Point { get; init; }

    /// <summary>The range of events that the learning curve is zoomed into.</summary>
    public (double From, double To)? Detail { get; init; }

    public IReadOnlyCollection<string> Expanded { get; init; } = [];
}

/// <summary>A row of a table.</summary>
internal sealed record Row(IReadOnlyList<string> Cells)
{
    /// <summary>The sweep's point that a click shows.</summary>
    public string? Point { get; init; }

    public bool Alarming { get; init; }
}

/// <summary>One part of the live page. Every string in it is plain text, and the page sets it as text.</summary>
internal sealed record Panel(string Heading)
{
    /// <summary>Rows that a table shows until it is expanded.</summary>
    public const int FirstRows = 12;

    public string? Warning { get; init; }

    public string? Text { get; init; }

    public IReadOnlyList<Figure> Figures { get; init; } = [];

    public IReadOnlyList<string> Columns { get; init; } = [];

    public IReadOnlyList<Row> Rows { get; init; } = [];

    /// <summary>It counts the hidden rows too.</summary>
    public int RowCount { get; init; }

    public Panel WithTable<T>(IReadOnlyList<string> columns, IReadOnlyCollection<T> items, Func<T, Row> row, bool expanded) => this with
    {
        Columns = [.. columns.Select(Subscripts.InFont)],
        Rows = [.. items.Take(expanded ? items.Count : FirstRows).Select(row)],
        RowCount = items.Count,
    };
}
