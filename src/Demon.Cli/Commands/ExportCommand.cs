using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments;
using Demon.Experiments.Exchange;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;

namespace Demon.Cli.Commands;

internal sealed class ExportCommand : DemonCommand
{
    private readonly Option<string> output = SharedOptions.Out("The file to write.", name: "FILE");
    private readonly Option<string> format =
        new("--format") { Description = "A look-up table or a C99 header; by default as FILE ends.", HelpName = "csv|c" };
    private readonly Option<string> units =
        new("--units") { Description = "csv: paper (the default), si, nm, or nm,um/s.", HelpName = "UNITS" };
    private readonly Option<string> name = new("--name") { Description = "c: how identifiers start; by default demon.", HelpName = "NAME" };

    private readonly Option<string[]> range = new("--range")
    {
        Description = "csv: an input's range, such as x=-3:3nm; by default six times its rms. Repeatable.",
        HelpName = "[INPUT=]FROM:TO",
    };

    private readonly Option<string> points = new("--points")
    {
        Description = "csv: grid points along each input; by default as many as keep the power.",
        HelpName = "N[,M]",
    };

    public ExportCommand()
        : base(
            "export", "Hands a protocol to the laboratory, as a look-up table or a C header.",
            "demon export runs/first --format csv --out table.csv",
            "demon export runs/first --format c --out demon.h")
    {
        Add(SharedOptions.Source);
        foreach (Option option in (Option[])[format, output, range, points, units, name, SharedOptions.Set, SharedOptions.Json]) Add(option);
        ComputeOptions.AddLocal(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        ParseResult arguments = session.Arguments;
        string path = arguments.GetRequiredValue(output), source = arguments.GetRequiredValue(SharedOptions.Source);
        bool table = (arguments.GetValue(format) ?? Path.GetExtension(path).TrimStart('.')).ToLowerInvariant() switch
        {
            "csv" => true,
            "c" or "h" => false,
            _ => throw new BadInputException("Choose --format csv for a look-up table, or --format c for a header."),
        };
        Option[] foreign = table ? [name] : [range, points, units];
        if (foreign.FirstOrDefault(option => arguments.GetResult(option) is { Implicit: false }) is { } stray)
            throw new BadInputException($"{stray.Name} is for --format {(table ? "c" : "csv")}.");
        Experiment experiment = session.LoadSource();
        OutputFile.RequireWritable(path, source, experiment.TablePath);
        await (table ? ExportTableAsync(session, experiment, path) : ExportHeaderAsync(session, experiment, path));
        return ExitCode.Done;
    }

    private async Task ExportHeaderAsync(Session session, Experiment experiment, string path)
    {
        string prefix = session.Arguments.GetValue(name) ?? CHeader.DefaultName;
        OutputFile.Write(path, CHeader.Format(experiment, prefix));
        string[] inputs = [.. experiment.Shape.Inputs.Select(input => input.ToString())];
        await session.PrintAsync(
            new { File = path, Function = $"{prefix}_new_trap", Inputs = inputs },
            ResultText.Columns([["function", $"{prefix}_new_trap"], ["inputs", string.Join(", ", inputs)], ["file", path]]));
    }

    private async Task ExportTableAsync(Session session, Experiment experiment, string path)
    {
        ParseResult arguments = session.Arguments;
        var export = new TableExport(experiment, arguments.GetValue(range) ?? [], arguments.GetValue(points), arguments.GetValue(units));
        ExportedTable table = await export.MakeAsync(await session.StartComputingAsync());
        OutputFile.Write(path, table.Csv);
        Result result = table.Table with { Seconds = session.Seconds }, original = table.Original;
        if (table.LosesPower)
        {
            string loss = result.Stable ? $"loses {NumberText.Rounded(table.Loss, 2)} kT/t_r of the protocol's power"
                : "is unstable, unlike the protocol";
            string warning = $"The table {loss}. Try more --points or a wider --range, or --format c.";
            result = result with { Warnings = [.. result.Warnings, warning] };
        }

        session.Warn(result.Warnings);
        await session.PrintAsync(
            Json.Merge(result, new { ProtocolPower = original.Power, ProtocolPowerError = original.PowerError, table.Axes, File = path }),
            ResultText.Of(result, [
                ("protocol's power", ResultText.Power(original, " kT/t_r")),
                .. table.Axes.Select(axis => (
                    $"grid of {axis.Input}",
                    $"{axis.Points} points from {NumberText.Rounded(axis.From)} to {NumberText.Rounded(axis.To)} {axis.Unit}")),
                ("file", path)]));
    }
}
