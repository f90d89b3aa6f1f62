using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;
using Demon.Reports.Figures;
using Demon.Reports.Fonts;

namespace Demon.Watch;

/// <summary>A <see cref="Snapshot"/> as the JSON that the page's script reads. A panel that the page has is not sent again.</summary>
internal static class PageUpdate
{
    private static readonly JsonSerializerOptions Options = new(Json.Options)
    {
        WriteIndented = false,
        Encoder = null,
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        Converters = { new FigureConverter() },
    };

    /// <summary>The page already has the panels whose versions are known.</summary>
    public static byte[] Of(Snapshot snapshot, IReadOnlyCollection<string> known)
    {
        using var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartObject();
            json.WritePropertyName("summary");
            JsonSerializer.Serialize(json, snapshot.Summary, Options);
            json.WriteStartObject("panels");
            foreach ((string id, Panel panel) in snapshot.Panels) Write(json, id, panel, known);
            json.WriteEndObject();
            json.WriteEndObject();
        }

        return bytes.ToArray();
    }

    private static void Write(Utf8JsonWriter json, string id, Panel panel, IReadOnlyCollection<string> known)
    {
        byte[] content = JsonSerializer.SerializeToUtf8Bytes(panel, Options);
        var hash = new HashCode();
        hash.AddBytes(content);
        string version = string.Create(CultureInfo.InvariantCulture, $"{id}-{hash.ToHashCode():x8}");

        json.WriteStartObject(id);
        json.WriteString("version", version);
        if (!known.Contains(version))
        {
            json.WritePropertyName("content");
            json.WriteRawValue(content, skipInputValidation: true);
        }

        json.WriteEndObject();
    }

    /// <summary>Writes a figure's numbers by column, as the plotting library takes them.</summary>
    private sealed class FigureConverter : JsonConverter<Figure>
    {
        public override Figure Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            throw new NotSupportedException();

        public override void Write(Utf8JsonWriter writer, Figure value, JsonSerializerOptions options) => JsonSerializer.Serialize(
            writer,
            new
            {
                value.Name,
                value.Title,
                Caption = Subscripts.InFont(value.Caption),
                X = Fields(value.X),
                Y = Fields(value.Y),
                Series = value.Series.Select(series => Fields(series, value)),
                Map = value.Map is { } map ? Fields(map) : null,
            },
            options);

        private static object Fields(Axis axis) =>
            new { Label = Subscripts.InFont(axis.Label), axis.Log, axis.Min, axis.Max, axis.Categories };

        private static object Fields(Series series, Figure figure)
        {
            Point[] shown = [.. series.Points.Where(p => figure.Y.Shows(p.Y) && (series.Mark == Mark.Level || figure.X.Shows(p.X)))];
            return new
            {
                Label = Subscripts.InFont(series.Label),
                series.InLegend,
                Mark = series.Mark.ToString(),
                Colour = series.Ink == Ink.Black ? null : $"#{(uint)series.Ink:x6}",
                X = shown.Select(point => point.X),
                Y = shown.Select(point => point.Y),
                Error = shown.Any(point => point.Error > 0) ? shown.Select(point => point.Error) : null,
            };
        }

        private static object Fields(ColourMap map) => new
        {
            Label = Subscripts.InFont(map.Label),
            Columns = map.Cells.GetLength(0),
            Rows = map.Cells.GetLength(1),
            Cells = map.Cells.Cast<double>(),
            Colours = Enumerable.Range(0, 64).Select(i => new ScottPlot.Colormaps.Viridis().GetColor(i / 63.0).ToHex()),
        };
    }
}
