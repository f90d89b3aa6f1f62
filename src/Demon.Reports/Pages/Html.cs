using System.Globalization;
using System.Net;
using System.Text;
using Demon.Reports.Figures;
using Demon.Reports.Fonts;

namespace Demon.Reports.Pages;

/// <summary>Writes a page as one file that needs nothing else: its style, font and figures are inside.</summary>
internal static class Html
{
    /// <param name="page">The report.</param>
    /// <param name="svg">A figure's drawing, or null if it could not be drawn.</param>
    public static string Of(Page page, Func<Figure, string?> svg)
    {
        // Unless it is preloaded, Chromium never loads an embedded font on a machine that has no other to show meanwhile.
        string font = Data("font/ttf", Resource.Bytes("DejaVuSans.ttf"));
        var html = new StringBuilder($$"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              content="default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'">
            <title>{{Text(page.Title)}}</title>
            <link rel="preload" as="font" crossorigin href="{{font}}">
            <style>
            @font-face { font-family: "{{ReportFont.Family}}"; src: url({{font}}); }
            body { font-family: "{{ReportFont.Family}}", sans-serif; }
            {{Encoding.UTF8.GetString(Resource.Bytes("report.css"))}}</style>
            </head>
            <body>
            <h1>{{Text(page.Title)}}</h1>
            <p class="subtitle">{{Text(page.Subtitle)}}</p>

            """);
        foreach (Section section in page.Sections) Append(html, section, svg);
        return html.Append("</body>\n</html>\n").ToString();
    }

    private static void Append(StringBuilder html, Section section, Func<Figure, string?> svg)
    {
        html.Append(Element("h2", Prose(section.Heading)));
        foreach (string warning in section.Warnings) html.Append(Element("aside", Prose(warning)));
        foreach (string paragraph in section.Paragraphs) html.Append(Element("p", Prose(paragraph)));
        foreach (Table table in section.Tables)
        {
            string rows = string.Concat(table.Rows.Select(row => Row("td", row)));
            html.Append(Element("div", Element("table", Row("th", table.Columns) + rows)));
        }

        html.Append(CultureInfo.InvariantCulture, $"<section style=\"--columns: {section.Columns}\">\n");
        foreach (Figure figure in section.Figures.Where(figure => !figure.IsEmpty))
        {
            string picture = svg(figure) is { } drawing
                ? $"<img alt=\"{Text(figure.Title)}\" src=\"{Data("image/svg+xml", Encoding.UTF8.GetBytes(drawing))}\">"
                : Element("aside", Text($"The figure \"{figure.Title}\" could not be drawn."));
            html.Append(Element("figure", picture + Element("figcaption", Prose(figure.Caption))));
        }

        html.Append("</section>\n");
    }

    private static string Row(string tag, IEnumerable<string> cells) =>
        Element("tr", string.Concat(cells.Select(cell => $"<{tag}>{Prose(cell)}</{tag}>")));

    private static string Element(string tag, string content) => $"<{tag}>{content}</{tag}>\n";

    private static string Text(string text) => WebUtility.HtmlEncode(text);

    private static string Prose(string text) => Subscripts.InHtml(Text(text));

    private static string Data(string type, byte[] bytes) => $"data:{type};base64,{Convert.ToBase64String(bytes)}";
}
