using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;

namespace Demon.Cli.Commands;

internal sealed class ExportCommand : DemonCommand
{
    private readonly Option<string> output = SharedOptions.Out("The file to write.", name: "FILE");
    private readonly Option<string> format = new("--format")
    {
        Description = "A look-up table, a C99 header, JSON for SciPy's lfilter, or a schedule's steps; by default as FILE ends.",
        HelpName = "csv|c|lfilter|steps",
    };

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
        Description = "csv: grid points along each input; by default as many as keep the power. steps: rows.",
        HelpName = "N[,M]",
    };

    public ExportCommand()
        : base(
            "export", "Hands a protocol to the laboratory, as a look-up table, a C header or filter coefficients.",
            "demon export runs/first --format csv --out table.csv",
            "demon export runs/first --format c --out demon.h",
            "demon export kalman --format lfilter --out filter.json")
    {
        Add(SharedOptions.Source);
        foreach (Option option in (Option[])[format, output, range, points, units, name, SharedOptions.Set, SharedOptions.Json])
            Add(option);
        ComputeOptions.AddLocal(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        ParseResult arguments = session.Arguments;
        string path = arguments.GetRequiredValue(output);
        Experiment experiment = await session.LoadSourceAsync();
        ExportFormat chosen = Choose(experiment.ExportFormats(), arguments);
        OutputFile.RequireWritable(path, arguments.GetRequiredValue(SharedOptions.Source), experiment.TablePath);

        Export export = await chosen.MakeAsync(new ExportRequest(
            arguments.GetValue(name), arguments.GetValue(range) ?? [], arguments.GetValue(points), arguments.GetValue(units),
            session.StartComputingAsync));
        OutputFile.Write(path, export.Content);

        var file = new { File = path };
        (string, string)[] lines = [.. export.Lines, ("file", path)];
        if (export.Measured is null)
        {
            await session.PrintAsync(Json.Merge(file, export.Fields), ResultText.Of(lines));
            return ExitCode.Done;
        }

        Result result = export.Measured with { Seconds = session.Seconds };
        session.Warn(result.Warnings);
        await session.PrintAsync(Json.Merge(result, export.Fields, file), ResultText.Of(result, lines));
        return ExitCode.Done;
    }

    /// <summary>The format that --format or the file's ending names. An option that it does not read is refused.</summary>
    private ExportFormat Choose(IReadOnlyList<ExportFormat> formats, ParseResult arguments)
    {
        if (formats.Count == 0) throw new BadInputException("This kind of experiment has no exports. Its parameters are in protocol.json.");
        string ending = Path.GetExtension(arguments.GetRequiredValue(output)).TrimStart('.');
        string word = (arguments.GetValue(format) ?? ending).ToLowerInvariant();
        ExportFormat? chosen = formats.FirstOrDefault(known => known.Name == word || known.Endings.Contains(word));
        if (chosen is null)
        {
            IEnumerable<string> choices = formats.Select(known => $"--format {known.Name} for {known.Description}");
            throw new BadInputException($"Choose {string.Join(", or ", choices)}.");
        }

        foreach (Option option in (Option[])[name, range, points, units])
        {
            if (arguments.GetResult(option) is not { Implicit: false } || chosen.Options.Contains(option.Name)) continue;
            ExportFormat? other = formats.FirstOrDefault(known => known.Options.Contains(option.Name));
            throw new BadInputException(
                other is null ? $"{option.Name} has no meaning for this protocol." : $"{option.Name} is for --format {other.Name}.");
        }

        return chosen;
    }
}
