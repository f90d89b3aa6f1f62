using Demon.Experiments.Text;

namespace Demon.Reports.Figures;

/// <summary>A figure's numbers as CSV: a row for each point, under the labels of its axes.</summary>
internal static class FigureData
{
    public static string Of(Figure figure) => figure.Map is { } map
        ? Csv.Format([figure.X.Label, figure.Y.Label, map.Label], Cells(figure, map.Cells))
        : Csv.Format(["series", figure.X.Label, figure.Y.Label, "standard error"],
            from series in figure.Series
            from point in series.Points
            select new object?[] { series.Label, Place(figure.X, point.X), point.Y, point.Error });

    private static object Place(Axis axis, double x) => axis.Categories is { } names && double.IsFinite(x) ? names[(int)Math.Round(x)] : x;

    private static IEnumerable<object?[]> Cells(Figure figure, double[,] cells)
    {
        static double Centre(Axis axis, int cell, int count) => double.Lerp(axis.Min!.Value, axis.Max!.Value, (cell + 0.5) / count);
        (int columns, int rows) = (cells.GetLength(0), cells.GetLength(1));
        return from column in Enumerable.Range(0, columns)
               from row in Enumerable.Range(0, rows)
               select new object?[] { Centre(figure.X, column, columns), Centre(figure.Y, row, rows), cells[column, row] };
    }
}
