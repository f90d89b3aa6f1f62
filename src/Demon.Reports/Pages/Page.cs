using Demon.Reports.Figures;

namespace Demon.Reports.Pages;

/// <summary>A report. Every string in it is plain text: only <see cref="Html"/> writes markup.</summary>
internal sealed record Page(string Title, string Subtitle, IReadOnlyList<Section> Sections);

/// <summary>Shown in this order: warnings, paragraphs, tables, figures.</summary>
internal sealed record Section(string Heading)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public IReadOnlyList<string> Paragraphs { get; init; } = [];

    public IReadOnlyList<Table> Tables { get; init; } = [];

    public IReadOnlyList<Figure> Figures { get; init; } = [];

    /// <summary>Figures side by side, on a screen that is wide enough.</summary>
    public int Columns { get; init; } = 2;
}

internal sealed record Table(IReadOnlyList<string> Columns, IReadOnlyList<IReadOnlyList<string>> Rows);
