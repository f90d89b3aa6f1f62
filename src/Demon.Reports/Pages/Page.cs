using Demon.Reports.Figures;

namespace Demon.Reports.Pages;

/// <summary>A report. Every string in it is plain text: only <see cref="Html"/> writes markup.</summary>
internal sealed record Page(string Title, string Subtitle, IReadOnlyList<Section> Sections)
{
    public IEnumerable<Figure> Figures => Sections.SelectMany(section => section.Figures).Where(figure => !figure.IsEmpty);
}

/// <summary>Shown in this order: warnings, paragraphs, tables, figures, listing.</summary>
internal sealed record Section(string Heading)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Paragraphs { get; init; } = [];

    public IReadOnlyList<Table> Tables { get; init; } = [];

    public IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>The text of a file, kept as it is.</summary>
    public string? Listing { get; init; }
}

internal sealed record Table(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);
