using ScottPlot;
using SkiaSharp;

namespace Demon.Reports.Fonts;

/// <summary>The one font of all figures and pages. It travels in the assembly, since cluster nodes often have none.</summary>
internal sealed class ReportFont : IFontResolver
{
    public const string Family = "Demon Sans";

    private static readonly Lazy<SKTypeface> Registered = new(() =>
    {
        using var data = SKData.CreateCopy(Resource.Bytes("DejaVuSans.ttf"));
        SKTypeface typeface = SKTypeface.FromData(data) ?? throw new InvalidOperationException("The embedded font cannot be read.");
        ScottPlot.Fonts.FontResolvers.Insert(0, new ReportFont(typeface));
        ScottPlot.Fonts.Default = Family;
        return typeface;
    });

    private readonly SKTypeface typeface;

    private ReportFont(SKTypeface typeface) => this.typeface = typeface;

    /// <summary>Loads the font and makes it ScottPlot's default, once.</summary>
    public static SKTypeface Register() => Registered.Value;

    public SKTypeface? CreateTypeface(string fontName, FontWeight weight, FontSlant slant, FontSpacing spacing) => Resolve(fontName);

    public SKTypeface? CreateTypeface(string fontName, bool bold, bool italic) => Resolve(fontName);

    private SKTypeface? Resolve(string name) => name == Family ? typeface : null;
}
