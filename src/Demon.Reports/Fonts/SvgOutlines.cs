using System.Globalization;
using System.Xml.Linq;
using SkiaSharp;

namespace Demon.Reports.Fonts;

/// <summary>Replaces the text of an SVG by the outlines of its glyphs, so that it shows in any viewer, whatever fonts that has.</summary>
internal static class SvgOutlines
{
    private const float Em = 1000;
    private static readonly XNamespace Svg = "http://www.w3.org/2000/svg";
    private static readonly XNamespace Link = "http://www.w3.org/1999/xlink";

    public static string Apply(string svg, string title)
    {
        XElement root = XElement.Parse(svg);
        using var font = new SKFont(ReportFont.Register(), Em) { Hinting = SKFontHinting.None, LinearMetrics = true };
        var used = new SortedSet<ushort>();
        foreach (XElement text in root.Descendants(Svg + "text").ToList()) text.ReplaceWith(Outline(text, font, used));

        root.AddFirst(new XElement(Svg + "title", Readable(title)),
            new XElement(Svg + "defs", used.Select(glyph => Define(glyph, font))));
        root.SetAttributeValue("viewBox", $"0 0 {(string?)root.Attribute("width")} {(string?)root.Attribute("height")}");
        Renumber(root);
        return root.ToString(SaveOptions.DisableFormatting);
    }

    private static XElement Outline(XElement text, SKFont font, SortedSet<ushort> used)
    {
        string words = text.Value.Trim();
        float scale = First(text, "font-size") / Em, advance = 0;
        var group = new XElement(Svg + "g",
            new XAttribute("aria-label", Readable(words)),
            new XAttribute("transform", FormattableString.Invariant(
                $"{(string?)text.Attribute("transform")} translate({First(text, "x")} {First(text, "y")}) scale({scale})").Trim()),
            text.Attribute("fill"));
        if (MissingLetters.Restored(words) != words)
        {
            // Only the viewer can have a font for these letters.
            XAttribute[] style = [new("font-size", Em), new("font-family", "DejaVu Sans, sans-serif")];
            group.Add(new XElement(Svg + "text", style, Readable(words)));
            return group;
        }

        ushort[] glyphs = font.GetGlyphs(words);
        foreach ((ushort glyph, float width) in glyphs.Zip(font.GetGlyphWidths(glyphs)))
        {
            used.Add(glyph);
            group.Add(new XElement(Svg + "use", new XAttribute(Link + "href", $"#glyph{glyph}"), new XAttribute("x", (int)advance)));
            advance += width;
        }

        return group;
    }

    private static string Readable(string label) => Subscripts.Plain(MissingLetters.Restored(label));

    private static XElement Define(ushort glyph, SKFont font)
    {
        using SKPath path = font.GetGlyphPath(glyph) ?? new SKPath();
        return new XElement(Svg + "path", new XAttribute("id", $"glyph{glyph}"), new XAttribute("d", path.ToSvgPathData()));
    }

    /// <summary>Skia numbers clip paths through the whole process. Numbered within the file, a figure is always the same bytes.</summary>
    private static void Renumber(XElement root)
    {
        var names = new Dictionary<string, string>();
        foreach (XAttribute id in root.Descendants(Svg + "clipPath").Attributes("id"))
        {
            string name = $"clip{names.Count}";
            names[$"url(#{id.Value})"] = $"url(#{name})";
            id.Value = name;
        }

        foreach (XAttribute use in root.Descendants().Attributes("clip-path")) use.Value = names[use.Value];
    }

    private static float First(XElement text, string attribute) =>
        float.Parse(((string?)text.Attribute(attribute) ?? "0").Split(',')[0], CultureInfo.InvariantCulture);
}
