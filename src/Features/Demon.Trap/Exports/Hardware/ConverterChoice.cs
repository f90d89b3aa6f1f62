using Demon.Physics;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>Reads the converters' ranges from their options, chooses those that are missing, and refuses one that would overflow.</summary>
internal sealed class ConverterChoice(PowerExperiment experiment, HardwareOptions options, CancellationToken cancellation)
{
    /// <summary>A normal signal passes so many times its rms once in two million samples.</summary>
    private const double LeastRangeInRms = 5;

    private const double UsualRangeInRms = 8;
    private const double GreatestRange = 1e9;

    /// <summary>A length or a velocity for a message: in SI where that is known.</summary>
    public static string Text(double value, Sensor sensor, SiScale scale, int digits = 6) =>
        scale.PaperUnitIfKnown(DimensionOf(sensor)) is { } unit
            ? $"{NumberText.Rounded(value * unit * 1e9, digits)} {(sensor == Sensor.Velocity ? "nm/s" : "nm")}"
            : $"{NumberText.Rounded(value, digits)} {(sensor == Sensor.Velocity ? "sigma omega0" : "sigma")}";

    public static Dimension DimensionOf(Sensor sensor) => sensor == Sensor.Velocity ? Dimension.Velocity : Dimension.Length;

    /// <param name="sensors">The sensors that the controller reads.</param>
    /// <param name="trapRms">Of the protocol before any rounding.</param>
    public Converters Choose(IReadOnlyList<Sensor> sensors, double trapRms)
    {
        if (options.AdcRanges.Count != 0 && options.AdcRanges.Count != sensors.Count)
        {
            throw new BadInputException(
                $"Give --adc-range once for each reading, in order: {string.Join(", ", sensors.Select(sensor => new Input(sensor)))}.");
        }

        double offset = options.Offset is null ? 0 : Parse("--offset", options.Offset, Sensor.Position);
        double travel = experiment.Apparatus.Travel;
        OrderedDictionary<Sensor, double> ranges = [];
        foreach ((int index, Sensor sensor) in sensors.Index())
            ranges[sensor] = AdcRange(sensor, options.AdcRanges.ElementAtOrDefault(index), sensor == Sensor.Position ? offset : 0);
        ranges[Sensor.Trap] = options.DacRange is null
            ? Math.Min(travel, UsualRangeInRms * trapRms)
            : Range("--dac-range", options.DacRange, Sensor.Trap);
        return new Converters(ranges, offset);
    }

    /// <summary>The DAC's range that the protocol never leaves.</summary>
    public double AmpleDacRange(double trapRms) => Math.Min(experiment.Apparatus.Travel, LeastRangeInRms * trapRms);

    /// <summary>A sentence that gives a range that would do, and the bits that reach it with the converter's present step.</summary>
    public string Widening(BitCount width, int bits, Sensor sensor, double range, double needed)
    {
        // The needed range is raised by what rounding it to three digits may take away.
        string option = sensor == Sensor.Trap ? "--dac-range" : "--adc-range";
        int more = Math.ILogB(Math.BitDecrement(needed / range)) + 1;
        string wider = bits + more > width.Most
            ? ""
            : $", or {width.Option} {bits + more} with the same step and {1L << more} times the range";
        return $"{option} of {Text(1.005 * needed, sensor, experiment.Scale, 3)} would do{wider}.";
    }

    private double AdcRange(Sensor sensor, string? typed, double offset)
    {
        // The loop starts on an oscillator that is still warm, and the feedback may move it by more than that.
        var still = new Protocol(new LinearShape([new Input(sensor)]), [0]);
        double rms = Math.Max(ReadingRms(still, sensor), ReadingRms(experiment.Protocol, sensor));
        if (typed is null) return Math.Abs(offset) + UsualRangeInRms * rms;

        double range = Range("--adc-range", typed, sensor);
        double needed = Math.Abs(offset) + LeastRangeInRms * rms;
        int bits = options.Bits.GetValueOrDefault(BitCount.Adc.Option, Widths.Usual.Adc);
        return range >= needed ? range : throw new BadInputException(
            $"The ADC would overflow: the reading of {new Input(sensor)} has an rms of {Text(rms, sensor, experiment.Scale, 3)}" +
            $"{(offset == 0 ? "" : $" and an offset of {Text(offset, sensor, experiment.Scale, 3)}")}. " +
            $"An {Widening(BitCount.Adc, bits, sensor, range, needed)}");
    }

    private double ReadingRms(Protocol protocol, Sensor sensor)
    {
        const int Blocks = 256;
        int input = protocol.Shape.Inputs.Index().First(entry => entry.Item.Sensor == sensor).Index;
        using var run = new Trajectories(experiment.Apparatus, protocol, experiment.Seed);
        run.Skip(new SteadyMeasurement(experiment.Apparatus, protocol, MeasurementPlan.MinEvents).Plan.BurnIn, cancellation);
        double squares = 0;
        for (int block = 0; block < Blocks; block++)
        {
            run.Advance();
            foreach (double reading in run.Reading(0, input)) squares += reading * reading;
        }

        return Math.Sqrt(squares / (Blocks * Trajectories.Lanes));
    }

    private double Range(string option, string typed, Sensor sensor) =>
        Parse(option, typed.Trim().TrimStart('±'), sensor) is >= 1 / GreatestRange and var range ? range : throw new BadInputException(
            $"{option} must be above 0, not \"{Spelling.Excerpt(typed)}\". It is what the converter's full scale stands for, as in 50nm.");

    private double Parse(string option, string typed, Sensor sensor) => Parsing.Named(option, () =>
    {
        var quantity = Quantity.Parse(typed, DimensionOf(sensor));
        double value = quantity.Unit is null ? quantity.Value : quantity.Value / experiment.Scale.PaperUnit(DimensionOf(sensor));
        return Math.Abs(value) <= GreatestRange ? value : throw new FormatException(
            $"must be at most 1e9 times the thermal motion, not \"{Spelling.Excerpt(typed)}\".");
    });
}
