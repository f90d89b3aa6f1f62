using Demon.Physics;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// Judges a choice of widths. It simulates the integer controller between its converters, on the same noise as the protocol itself, so that
/// the difference of their powers is far more precise than either.
/// </summary>
internal sealed class FixedPointTrial
{
    /// <summary>The share of the power that rounding may cost.</summary>
    public const double Tolerance = 0.01;

    private const long TrialEvents = 1 << 19;

    private readonly PowerExperiment experiment;
    private readonly IReadOnlyList<(Sensor Sensor, Section[] Sections)> filters;
    private readonly CancellationToken cancellation;
    private readonly Dictionary<(Apparatus, long), (Measurement Measured, long BurnIn)> originals = [];

    public FixedPointTrial(PowerExperiment experiment, IReadOnlyList<(Sensor, Section[])> filters, CancellationToken cancellation)
    {
        this.experiment = experiment;
        this.filters = filters;
        this.cancellation = cancellation;
    }

    /// <summary>The protocol before any rounding, and without an offset.</summary>
    public Measurement Original(Apparatus apparatus, long events) => OriginalWithBurnIn(apparatus, events).Measured;

    public Measurement Measure(FixedController controller, Apparatus apparatus, long events)
    {
        var protocol = new Protocol(new FixedShape(controller), []);
        long burnIn = OriginalWithBurnIn(apparatus, events).BurnIn;
        return new SteadyMeasurement(apparatus, protocol, events, burnIn).Run(experiment.Seed, cancellation);
    }

    public Quantised Try(Widths widths, Converters converters)
    {
        Quantised quantised = new Quantiser(widths, converters).Quantise(filters, experiment.Apparatus.Travel);
        if (quantised.Controller is not { } controller) return quantised;
        return FaultOn(experiment.Apparatus, controller) is { } fault ? new Quantised(null, fault) : quantised;
    }

    private string? FaultOn(Apparatus apparatus, FixedController controller)
    {
        Measurement original = Original(apparatus, TrialEvents);
        Measurement rounded = Measure(controller, apparatus, TrialEvents);
        if (!rounded.Stable) return "the loop is unstable";
        double allowed = Tolerance * Math.Max(Math.Abs(original.Power), Headline.Significant * original.PowerError);
        return original.Power - rounded.Power <= allowed
            ? null
            : $"the power falls from {NumberText.Rounded(original.Power, 3)} to {NumberText.Rounded(rounded.Power, 3)} kT/t_r";
    }

    private (Measurement Measured, long BurnIn) OriginalWithBurnIn(Apparatus apparatus, long events)
    {
        if (originals.TryGetValue((apparatus, events), out (Measurement, long) known)) return known;
        var measurement = new SteadyMeasurement(apparatus, experiment.Protocol, events, experiment.BurnIn);
        return originals[(apparatus, events)] = (measurement.Run(experiment.Seed, cancellation), measurement.Plan.BurnIn);
    }
}
