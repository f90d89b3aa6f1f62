using System.CommandLine;
using System.Globalization;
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
        Description = "csv (a look-up table), c (a C99 header), lfilter or sos (JSON for SciPy), fixed-c or verilog (fixed point), " +
            "or steps (a schedule); by default as FILE ends.",
        HelpName = "FORMAT",
    };

    private readonly Option<string> units =
        new("--units") { Description = "csv: paper (the default), si, nm, or nm,um/s.", HelpName = "UNITS" };
    private readonly Option<string> name =
        new("--name") { Description = "c, fixed-c, verilog: how identifiers start; by default demon.", HelpName = "NAME" };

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

    private readonly Option<int>[] bits =
    [
        Bits("--adc-bits", "a reading; by default 16"),
        Bits("--dac-bits", "the output; by default 16"),
        Bits("--coefficient-bits", "a coefficient; by default 18"),
        Bits("--state-bits", "the filter's states; by default 32"),
    ];

    private readonly Option<string[]> adcRange = new("--adc-range")
    {
        Description = "fixed-c, verilog: what the ADC's full scale stands for, such as 50nm. Once for each reading.",
        HelpName = "LENGTH",
    };

    private readonly Option<string> dacRange = new("--dac-range")
    {
        Description = "fixed-c, verilog: how far the DAC's full scale moves the trap, such as 3nm.",
        HelpName = "LENGTH",
    };

    private readonly Option<string> offset = new("--offset")
    {
        Description = "fixed-c, verilog: the detector's offset, which the simulation adds to each position.",
        HelpName = "LENGTH",
    };

    public ExportCommand()
        : base(
            "export", "Hands a protocol to the laboratory, as a look-up table, C, Verilog or filter coefficients.",
            "demon export runs/first --format csv --out table.csv",
            "demon export runs/first --format c --out demon.h",
            "demon export kalman --format lfilter --out filter.json",
            "demon export lab/experiment.toml --adc-bits 14 --adc-range 50nm --dac-bits 14 --dac-range 3nm --out demon.v")
    {
        Add(SharedOptions.Source);
        foreach (Option option in (Option[])[format, output, .. FormatOptions, SharedOptions.Set, SharedOptions.Json]) Add(option);
        ComputeOptions.AddLocal(this);
    }

    /// <summary>The options that only some formats read.</summary>
    private Option[] FormatOptions => [range, points, units, name, .. bits, adcRange, dacRange, offset];

    public override async Task<ExitCode> RunAsync(Session session)
    {
        ParseResult arguments = session.Arguments;
        string path = arguments.GetRequiredValue(output);
        Experiment experiment = await session.LoadSourceAsync();
        ExportFormat chosen = Choose(experiment.ExportFormats(), arguments);
        OutputFile.RequireWritable(path, arguments.GetRequiredValue(SharedOptions.Source), experiment.TablePath);

        Export export = await chosen.MakeAsync(new ExportRequest(
            arguments.GetValue(name), arguments.GetValue(range) ?? [], arguments.GetValue(points), arguments.GetValue(units),
            HardwareIn(arguments), () => session.StartComputingAsync(), session.Interruption));
        OutputFile.Write(path, export.Content);

        ExportReview review = experiment.ReviewOfExport();
        string[] warnings = [.. (export.Measured?.Warnings ?? []).Union([.. review.Warnings, .. experiment.WarningsOfAssumed()])];
        session.Warn(warnings);

        var file = new { File = path, Warnings = warnings };
        (string, string)[] lines = [.. export.Lines, ("file", path)];
        if (export.Measured is null)
        {
            await session.PrintAsync(Json.Merge(file, export.Fields, review.Fields), ResultText.Of([.. review.Lines, .. lines]));
            return ExitCode.Done;
        }

        Result result = export.Measured with { Seconds = session.Seconds };
        await session.PrintAsync(Json.Merge(result, export.Fields, file), ResultText.Of(result, lines));
        return ExitCode.Done;
    }

    private static Option<int> Bits(string option, string of) => new(option)
    {
        Description = $"fixed-c, verilog: the bits of {of}, or more if needed.",
        HelpName = "N",
        CustomParser = result =>
        {
            if (!int.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out int count))
                result.AddError($"{option} needs a whole number, not \"{Spelling.Excerpt(result.Tokens[0].Value)}\".");
            return count;
        },
    };

    private HardwareOptions HardwareIn(ParseResult arguments) => new(
        bits.Where(option => arguments.GetResult(option) is { Implicit: false }).ToDictionary(option => option.Name, arguments.GetValue),
        arguments.GetValue(adcRange) ?? [], arguments.GetValue(dacRange), arguments.GetValue(offset));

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

        foreach (Option option in FormatOptions)
        {
            if (arguments.GetResult(option) is not { Implicit: false } || chosen.Options.Contains(option.Name)) continue;
            string others = string.Join(" or ", formats.Where(known => known.Options.Contains(option.Name)).Select(known => known.Name));
            throw new BadInputException(
                others == "" ? $"{option.Name} has no meaning for this protocol." : $"{option.Name} is for --format {others}.");
        }

        return chosen;
    }
}
