using Demon.Feedback;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>The forms in which filter hardware takes a linear protocol.</summary>
internal static class HardwareExports
{
    private static readonly string[] FixedPointOptions =
        ["--name", .. BitCount.All.Select(width => width.Option), "--adc-range", "--dac-range", "--offset"];

    public static IReadOnlyList<ExportFormat> Of(PowerExperiment experiment) =>
    [
        new("sos", "its second-order sections", [], [], _ => Task.FromResult(Sections(experiment))),
        new("fixed-c", "those as C in fixed point", [], FixedPointOptions, request => Task.Run(() => Fixed(experiment, request, InC))),
        new("verilog", "those as Verilog", ["v"], FixedPointOptions, request => Task.Run(() => Fixed(experiment, request, InVerilog))),
    ];

    private static Export Sections(PowerExperiment experiment)
    {
        var file = SectionsFile.Of(experiment);
        string[] inputs = [.. file.Filters.Keys];
        int sections = file.Filters.Values.Sum(filter => filter.Sos.Length);
        (string, string)[] lines = [("inputs", string.Join(", ", inputs)), ("sections", $"{sections}")];
        return new Export(Json.Format(file), new { Inputs = inputs, Sections = sections }, lines);
    }

    private static Export InC(FixedController controller, string[] notes, string name) =>
        new(FixedHeader.Format(controller, notes, name), new { Function = $"{name}_step" }, [("function", $"{name}_step")]);

    private static Export InVerilog(FixedController controller, string[] notes, string name)
    {
        var module = new VerilogModule(controller);
        string own = VerilogModule.NameOf(name);
        return new Export(
            module.Format(notes, name), new { Module = own, module.Cycles }, [("module", $"{own}, {module.Cycles} clock cycles a sample")]);
    }

    private static Export Fixed(PowerExperiment experiment, ExportRequest request, Func<FixedController, string[], string, Export> write)
    {
        string name = request.Name ?? CHeader.DefaultName;
        CHeader.RequireName(name);
        var design = new FixedPointDesign(experiment, request.Hardware, request.Interruption);
        FixedController controller = design.Controller();
        PowerResult result = design.Measure(controller);
        (string Name, string Value)[] lines = [.. Lines(experiment, controller)];
        Export export = write(controller, [.. lines.Select(line => $"{line.Name}: {line.Value}")], name);

        (Widths widths, Converters converters) = (controller.Widths, controller.Converters);
        double? StepInSi(Sensor sensor) =>
            converters.Step(sensor, widths) * experiment.Scale.PaperUnitIfKnown(ConverterChoice.DimensionOf(sensor));
        var fields = new
        {
            ProtocolPower = design.Original.Power,
            ProtocolPowerError = design.Original.PowerError,
            Inputs = controller.OfReadings.Select(cascade => cascade.Name),
            Bits = new { widths.Adc, widths.Dac, widths.Coefficient, widths.State, widths.Accumulator },
            Steps = converters.Ranges.Keys.ToDictionary(sensor => $"{new Input(sensor)}", sensor => converters.Step(sensor, widths)),
            StepsSi = converters.Ranges.Keys.ToDictionary(sensor => $"{new Input(sensor)}", StepInSi),
        };
        string power = new Headline(PowerResult.Goal, design.Original.Power, design.Original.PowerError, null).Text(NumberFormat.Plain);
        return new Export(
            export.Content, Json.Merge(fields, export.Fields), [("protocol's power", $"{power} kT/t_r"), .. lines, .. export.Lines],
            result with { Warnings = [.. result.Warnings, .. Warnings(request.Hardware)] });
    }

    private static IEnumerable<(string, string)> Lines(PowerExperiment experiment, FixedController controller)
    {
        (Widths widths, Converters converters) = (controller.Widths, controller.Converters);
        SiScale scale = experiment.Scale;
        Physics.Apparatus apparatus = experiment.Apparatus;
        yield return ("interval", apparatus.Interval * scale.RelaxationTime(apparatus.Quality) is { } seconds
            ? $"{NumberText.Rounded(seconds * 1e6)} us"
            : $"{NumberText.Rounded(apparatus.Interval)} t_r");
        foreach ((Sensor sensor, double range) in converters.Ranges)
        {
            yield return (
                sensor == Sensor.Trap ? "DAC" : $"ADC of {new Input(sensor)}",
                $"{Converters.BitsOf(sensor, widths)} bits for +/-{ConverterChoice.Text(range, sensor, scale)}, " +
                $"so a count is {ConverterChoice.Text(converters.Step(sensor, widths), sensor, scale)}");
        }

        yield return (
            "arithmetic",
            $"{widths.Coefficient}-bit coefficients, {widths.State}-bit states, {widths.Accumulator}-bit sums; " +
            $"sections: {controller.Cascades.Sum(cascade => cascade.Sections.Length)}");
    }

    private static IEnumerable<string> Warnings(HardwareOptions options)
    {
        (string Option, bool IsGiven)[] ofConverters =
        [
            (BitCount.Adc.Option, options.Bits.ContainsKey(BitCount.Adc.Option)),
            ("--adc-range", options.AdcRanges.Count > 0),
            (BitCount.Dac.Option, options.Bits.ContainsKey(BitCount.Dac.Option)),
            ("--dac-range", options.DacRange is not null),
        ];
        string missing = string.Join(", ", ofConverters.Where(entry => !entry.IsGiven).Select(entry => entry.Option));
        if (missing != "")
            yield return $"The gain is right only for converters with the printed bits and ranges. For yours, give {missing}.";
    }
}
