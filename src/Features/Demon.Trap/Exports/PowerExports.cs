using Demon.Feedback;
using Demon.Trap.Exports.Hardware;
using Demon.Trap.Tables;

namespace Demon.Trap.Exports;

/// <summary>The forms in which a laboratory can take a protocol of the harmonic trap.</summary>
internal static class PowerExports
{
    public static IReadOnlyList<ExportFormat> Of(PowerExperiment experiment) =>
    [
        new("csv", "a look-up table", ["csv"], ["--range", "--points", "--units"], request => TableAsync(experiment, request)),
        new("c", "a header", ["c", "h"], ["--name"], request => Task.FromResult(Header(experiment, request))),
        new("lfilter", "a linear protocol's filter coefficients", ["json"], [], _ => Task.FromResult(Filter(experiment))),
        .. HardwareExports.Of(experiment),
    ];

    private static Export Filter(PowerExperiment experiment)
    {
        var file = FilterFile.Of(experiment);
        PolynomialCheck.Require(experiment);
        string[] inputs = [.. file.Filters.Keys];
        return new Export(Json.Format(file), new { Inputs = inputs }, [("inputs", string.Join(", ", inputs))]);
    }

    private static Export Header(PowerExperiment experiment, ExportRequest request)
    {
        string prefix = request.Name ?? CHeader.DefaultName;
        string function = $"{prefix}_new_trap";
        string[] inputs = [.. experiment.Kind.NamedInputs(experiment.Shape).Select(input => input.ToString())];
        return new Export(
            TrapHeader.Format(experiment, prefix),
            new { Function = function, Inputs = inputs },
            [("function", function), ("inputs", string.Join(", ", inputs))]);
    }

    private static async Task<Export> TableAsync(PowerExperiment experiment, ExportRequest request)
    {
        var export = new TableExport(experiment, request.Ranges, request.Points, request.Units);
        ExportedTable table = await export.MakeAsync(await request.StartComputingAsync());
        PowerResult measured = table.Table;
        if (table.LosesPower)
        {
            string loss = measured.Stable
                ? $"loses {NumberText.Rounded(table.Loss, 2)} kT/t_r of the protocol's power"
                : "is unstable, unlike the protocol";
            string warning = $"The table {loss}. Try more --points or a wider --range, or --format c.";
            measured = measured with { Warnings = [.. measured.Warnings, warning] };
        }

        static (string, string) Grid(TableAxis axis) => (
            $"grid of {axis.Input}",
            $"{axis.Points} points from {NumberText.Rounded(axis.From)} to {NumberText.Rounded(axis.To)} {axis.Unit}");
        PowerResult original = table.Original;
        string power = original.Headline().Text(NumberFormat.Plain) + (original.Stable ? " kT/t_r" : "");
        return new Export(
            table.Csv,
            new { ProtocolPower = original.Power, ProtocolPowerError = original.PowerError, table.Axes },
            [("protocol's power", power), .. table.Axes.Select(Grid)],
            measured);
    }
}
