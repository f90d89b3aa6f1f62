using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>Turns a linear protocol into a <see cref="FixedController"/> that keeps its power, or refuses with what would.</summary>
internal sealed class FixedPointDesign
{
    private readonly PowerExperiment experiment;
    private readonly HardwareOptions options;
    private readonly Widths asked;
    private readonly ConverterChoice choice;
    private readonly Converters converters;
    private readonly FixedPointTrial trial;
    private readonly bool blocksOffset;

    public FixedPointDesign(PowerExperiment experiment, HardwareOptions options, CancellationToken cancellation)
    {
        this.experiment = experiment;
        this.options = options;
        asked = Widths.Of(options.Bits);
        InputFilter[] filters = FiltersOf(experiment);
        blocksOffset = filters.All(filter => filter.Sensor != Sensor.Position || filter.Sections[0].BlocksOffset);
        trial = new FixedPointTrial(experiment, filters, cancellation);
        Original = trial.Original(experiment.Apparatus, experiment.Events);
        if (!Original.Stable) throw new BadInputException("The protocol is unstable before any rounding, so no widths will do.");

        choice = new ConverterChoice(experiment, options, cancellation);
        converters = choice.Choose([.. filters.Select(filter => filter.Sensor).Where(sensor => sensor != Sensor.Trap)], Original.TrapRms);
    }

    /// <summary>The protocol's measurement before any rounding.</summary>
    public Measurement Original { get; }

    /// <summary>A width that the user did not give is widened if it must be.</summary>
    public FixedController Controller()
    {
        Quantised first = trial.Try(asked, converters);
        if (first.Controller is { } controller) return controller;

        bool IsGiven(BitCount width) => options.Bits.ContainsKey(width.Option);
        bool Passes(Widths widths) => trial.Try(widths, converters).Controller is not null;
        Widths ample = WidthSearch.Ample(asked, Passes) ?? throw new BadInputException(WhyNoWidthsDo(first.Fault!));
        Widths found = WidthSearch.Nearest(asked, ample, [.. BitCount.All.OrderByDescending(IsGiven)], Passes);
        BitCount[] changed = [.. BitCount.All.Where(width => IsGiven(width) && width.Of(found) != width.Of(asked))];
        return changed is [] ? trial.Try(found, converters).Controller! : throw new BadInputException(
            $"There are too few bits: with {Listed(changed, asked)}, {first.Fault}. It would do with {Listed(changed, found)}.");
    }

    /// <summary>The worst power is the protocol's, less what rounding costs on that apparatus. The margins are the protocol's.</summary>
    public PowerResult Measure(FixedController controller)
    {
        var safety = Safety.Of(experiment);
        if (safety.Worst is { Power: { } power, IsStable: true } worst)
            safety = safety with { Worst = worst with { Power = power - trial.Loss(controller, worst.Apparatus) } };
        return PowerResult.Of(experiment, trial.Measure(controller, experiment.Apparatus, experiment.Events), safety);
    }

    private static string Listed(BitCount[] widths, Widths values) =>
        string.Join(' ', widths.Select(width => $"{width.Option} {width.Of(values)}"));

    private static InputFilter[] FiltersOf(PowerExperiment experiment)
    {
        InputFilter[] filters =
        [
            .. InputFilter.Of(experiment)
                .Where(filter => filter.Sections[0] is not { B0: 0, B1: 0, B2: 0 })
                .OrderBy(filter => filter.Sensor == Sensor.Trap),
        ];
        if (filters.All(filter => filter.Sensor == Sensor.Trap))
            throw new BadInputException("The protocol makes no use of its readings. Train it before you export it.");
        return filters.SelectMany(filter => filter.Sections).All(section => section.PoleRadius <= Quantiser.GreatestPoleRadius)
            ? filters
            : throw new BadInputException(
                "The protocol's filter is unstable by itself or remembers for more than 800,000 intervals, so its states have no bound. " +
                "Use --format c.");
    }

    private string WhyNoWidthsDo(string fault)
    {
        bool Passes(Converters other) => WidthSearch.Ample(asked, widths => trial.Try(widths, other).Controller is not null) is not null;
        double range = converters.Ranges[Sensor.Trap];
        double needed = choice.AmpleDacRange(Original.TrapRms);
        if (converters.Offset != 0 && !blocksOffset && Passes(converters with { Offset = 0 }))
        {
            return $"This protocol passes the offset on to the trap, and {fault}. " +
                "Subtract the offset before the ADC, or design the protocol with a [tolerance] section, which makes it ignore offsets.";
        }

        return range < needed
            ? $"The DAC would overflow, and {fault}. A {choice.Widening(BitCount.Dac, asked.Dac, Sensor.Trap, range, needed)}"
            : $"No widths within converters of {BitCount.Adc.Most} bits and sums of 64 will do: {fault}. " +
                "Give the converters narrower ranges, or use --format c.";
    }
}
