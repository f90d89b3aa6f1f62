using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Robust;
using Demon.Physics.Protocols;

namespace Demon.Trap;

/// <summary>How a protocol fares if the real apparatus is not the stated one.</summary>
/// <param name="Worst">Null if nothing is uncertain.</param>
/// <param name="Margins">Null if the protocol is not stable as stated, or if they were not looked for.</param>
internal sealed record Safety(WorstCase? Worst, MarginFields? Margins)
{
    // Even if the user is surer than this, a gain that may not change by this share is a thin margin.
    private const double LeastGainMargin = 0.1;

    private const string Cure =
        "With a [tolerance] section, kind = \"kalman\" and no parameters, a controller is designed for its worst case.";

    /// <summary>The margins of a protocol that is not linear take many simulations, so a plain result leaves them out.</summary>
    public static Safety Of(PowerExperiment experiment, bool alwaysWithMargins = false)
    {
        bool isUncertain = experiment.Tolerance is not null || experiment.Apparatus.Modes.Items.Any(mode => mode.Drive is null);
        return new Safety(
            isUncertain ? WorstCase.Of(experiment.Apparatus, experiment.Tolerance, experiment.Protocol) : null,
            isUncertain || alwaysWithMargins || experiment.Shape.IsLinear ? MarginFields.Of(experiment) : null);
    }

    public static ExportReview ReviewOf(PowerExperiment experiment)
    {
        Safety safety = Of(experiment, alwaysWithMargins: true);
        double? power = safety.Worst?.Power;
        double? rate = 1 / experiment.Scale.RelaxationTime(experiment.Apparatus.Quality);
        double? error = power is null ? null : safety.Worst!.Error;
        return new ExportReview(
            new { WorstPower = power, WorstPowerError = error, WorstPowerKtPerSecond = power * rate, safety.Margins },
            [.. Lines(power, error, power * rate, safety.Margins)],
            [.. safety.Warnings(experiment), .. safety.WarningsOfMargins(experiment), .. WarningsOfOffset(experiment)]);
    }

    public static IEnumerable<(string Name, string Value)> Lines(double? power, double? error, double? perSecond, MarginFields? margins)
    {
        NumberFormat format = NumberFormat.Plain;
        if (power is { } worst)
        {
            string value = error > 0 ? format.WithError(worst, error.Value) : format.Number(worst);
            yield return ("worst power", $"{value} kT/t_r{(perSecond is { } rate ? $" = {format.Number(rate)} kT/s" : "")}");
        }

        if (margins is null) yield break;
        yield return ("stable gain", margins.GainText(format));
        yield return ("stable delay", margins.DelayText(format));
    }

    /// <summary>Says so if some apparatus that the real one may be is heated, or makes the loop unstable.</summary>
    public IEnumerable<string> Warnings(PowerExperiment experiment)
    {
        if (experiment.Shape is FilterShape && !FilterShape.UsedSections(experiment.Protocol.Parameters).Any())
        {
            yield return "This filter holds the trap still. A design does that if it finds none that extracts power in every case. " +
                "Narrow [tolerance], or shorten feedback.interval.";
            yield break;
        }

        if (WarningOfUnknownModes(experiment) is { } unknown) yield return unknown;
        if (Worst is null) yield break;
        string range = experiment.Tolerance is null ? "For some drive of the further modes" : "Within its tolerances";
        string where = string.Join(", ", Departures(experiment.Apparatus, Worst.Apparatus).DefaultIfEmpty("the stated values"));
        if (!Worst.IsStable && Margins is null && experiment.Shape is FilterShape)
            yield return "This filter is unstable on the apparatus as it is now stated. Design a new one, from the experiment file.";
        else if (!Worst.IsStable)
            yield return $"{range} this protocol is unstable, as it is with {where}. {Cure}";
        else if (Worst.Power < -Headline.Significant * Worst.Error && experiment.Protocol.Parameters.Any(value => value != 0))
            yield return $"{range} this protocol heats the oscillator, most of all with {where}. {Cure}";
    }

    private static string? WarningOfUnknownModes(PowerExperiment experiment)
    {
        const double Rounding = 1.02;
        double halfTheRate = Math.PI / experiment.Apparatus.Step;
        if (experiment.Tolerance?.KnownUpTo is not { } known || halfTheRate <= Rounding * known) return null;
        string Text(double frequency) =>
            NumberFormat.Plain.Si(frequency * experiment.Scale.Frequency, "Hz") ?? $"{NumberText.Rounded(frequency, 3)} f0";
        return $"The modes are known only up to {Text(known)}, but the controller acts up to {Text(halfTheRate)}. A mode that is not " +
            "listed can make the loop unstable, whatever the worst power says. Calibrate on a longer trace at the controller's rate, " +
            "or add the missing modes and raise tolerance.known_up_to.";
    }

    private static IEnumerable<string> WarningsOfOffset(PowerExperiment experiment)
    {
        if (experiment.Tolerance is not null && experiment.Shape is not FilterShape && experiment.Shape.Reads(Sensor.Position))
            yield return $"A {experiment.Kind.Name} protocol is not made to ignore an offset or a drift, so take them off its readings.";
    }

    private static IEnumerable<string> Departures(Apparatus stated, Apparatus worst)
    {
        static string Text(double value) => NumberText.Rounded(value, 3);
        if (worst.Gain != stated.Gain) yield return $"a gain of {Text(worst.Gain)}";
        if (worst.Delay != stated.Delay) yield return $"a delay of {Text(worst.Delay)} intervals";
        foreach ((int index, (OscillatorMode before, OscillatorMode after)) in stated.AllModes.Zip(worst.AllModes).Index())
        {
            if (after.Drive != before.Drive) yield return $"a drive of {Text(after.Drive!.Value)} for mode {index + 1}";
            if (after.Frequency != before.Frequency) yield return $"mode {index + 1} at {Text(after.Frequency)} f0";
            if (after.Quality != before.Quality) yield return $"Q = {Text(after.Quality)} for mode {index + 1}";
        }
    }

    private IEnumerable<string> WarningsOfMargins(PowerExperiment experiment)
    {
        string works = experiment.Shape.IsLinear ? "is stable" : "extracts power";
        if (Margins is null)
        {
            string trouble = experiment.Shape.IsLinear ? "The loop is unstable" : "The protocol runs away or extracts no power";
            if (Worst is not { IsStable: false }) yield return $"{trouble} at the stated gain and delay, so it has no margin. {Cure}";
            yield break;
        }

        Tolerance wanted = experiment.Tolerance ?? Tolerance.Usual;
        double gain = Math.Max(wanted.Gain, LeastGainMargin);
        double delay = experiment.Apparatus.Delay;
        if (Margins.LeastGain > 1 - gain || Margins.GreatestGain < 1 + gain)
            yield return $"The margin of gain is thin: the loop {works} only from {Margins.GainText(NumberFormat.Plain)}. {Cure}";
        if (Margins.LeastDelay > Math.Max(0, delay - wanted.Delay) || Margins.GreatestDelay < delay + wanted.Delay)
            yield return $"The margin of delay is thin: the loop {works} only from {Margins.DelayText(NumberFormat.Plain)}. {Cure}";
    }
}
