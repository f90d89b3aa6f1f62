using Demon.Physics;
using Demon.Physics.Harmonic.Robust;
using Demon.Physics.Harmonic.Statistics;

namespace Demon.Trap.Exports.Hardware;

/// <summary>
/// Judges a choice of widths. It simulates the integer controller between its converters, on the same noise as the protocol itself, so that
/// the difference of their powers is far more precise than either. It does so on the stated apparatus, and on the one within the
/// tolerances that the exact theory finds worst for the rounded coefficients.
/// </summary>
internal sealed class FixedPointTrial(PowerExperiment experiment, InputFilter[] filters, CancellationToken cancellation)
{
    /// <summary>The share of the stated apparatus's power that rounding may cost on any apparatus.</summary>
    private const double Tolerance = 0.01;

    private const long TrialEvents = 1 << 19;

    private readonly ToleranceBox box = new(experiment.Apparatus, experiment.Tolerance);
    private readonly Dictionary<(Apparatus, long), (Measurement Measured, long BurnIn)> originals = [];
    private bool? isStableInBox;

    /// <summary>Otherwise the export warns of the protocol itself, and rounding is judged on the stated apparatus alone.</summary>
    private bool IsStableInBox => isStableInBox ??= double.IsFinite(WorstCase.ByTheory(box, experiment.Protocol).Power);

    /// <summary>The protocol before any rounding, and without an offset.</summary>
    public Measurement Original(Apparatus apparatus, long events) => OriginalWithBurnIn(apparatus, events).Measured;

    public Measurement Measure(FixedController controller, Apparatus apparatus, long events)
    {
        var protocol = new Protocol(new FixedShape(controller), []);
        long burnIn = OriginalWithBurnIn(apparatus, events).BurnIn;
        return new SteadyMeasurement(apparatus, protocol, events, burnIn).Run(experiment.Seed, cancellation);
    }

    /// <summary>The power that rounding costs on an apparatus; infinite if the integer controller runs away.</summary>
    public double Loss(FixedController controller, Apparatus apparatus) =>
        Measure(controller, apparatus, TrialEvents) is { Stable: true } rounded
            ? Original(apparatus, TrialEvents).Power - rounded.Power
            : double.PositiveInfinity;

    public Quantised Try(Widths widths, Converters converters)
    {
        Quantised quantised = new Quantiser(widths, converters).Quantise(filters, experiment.Apparatus.Travel);
        if (quantised.Controller is not { } controller) return quantised;
        string? fault = FaultOn(experiment.Apparatus, controller, "") ?? FaultInBox(quantised.Filters, controller);
        return fault is null ? quantised : Quantised.Failing(fault);
    }

    private string? FaultInBox(InputFilter[] rounded, FixedController controller)
    {
        if (!IsStableInBox) return null;
        (double[] point, double power) = WorstCase.ByTheory(box, new Protocol(new SectionsShape(rounded), []));
        string where = box.Dimension == 0 ? "" : " on an apparatus within the tolerances";
        return double.IsFinite(power) ? FaultOn(box.At(point), controller, where) : $"the loop is unstable{where}";
    }

    private string? FaultOn(Apparatus apparatus, FixedController controller, string where)
    {
        Measurement stated = Original(experiment.Apparatus, TrialEvents);
        double allowed = Tolerance * Math.Max(Math.Abs(stated.Power), Headline.Significant * stated.PowerError);
        double loss = Loss(controller, apparatus);
        if (loss <= allowed) return null;
        double power = Original(apparatus, TrialEvents).Power;
        return double.IsFinite(loss)
            ? $"the power falls from {NumberText.Rounded(power, 3)} to {NumberText.Rounded(power - loss, 3)} kT/t_r{where}"
            : $"the loop is unstable{where}";
    }

    private (Measurement Measured, long BurnIn) OriginalWithBurnIn(Apparatus apparatus, long events)
    {
        if (originals.TryGetValue((apparatus, events), out (Measurement, long) known)) return known;
        var measurement = new SteadyMeasurement(apparatus, experiment.Protocol, events, experiment.BurnIn);
        return originals[(apparatus, events)] = (measurement.Run(experiment.Seed, cancellation), measurement.Plan.BurnIn);
    }
}
