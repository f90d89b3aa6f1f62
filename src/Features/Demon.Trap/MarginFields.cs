using Demon.Physics.Harmonic.Robust;

namespace Demon.Trap;

/// <summary>
/// <see cref="Margins"/> as a result gives them. The gains are factors on feedback.gain, and the delays are in intervals. A greatest value
/// is null if no limit was found.
/// </summary>
internal sealed record MarginFields(
    double LeastGain, double? GreatestGain, double LeastDelay, double? GreatestDelay, double? LeastDelaySeconds,
    double? GreatestDelaySeconds)
{
    /// <summary>Gives null if the protocol is not stable at the stated values.</summary>
    public static MarginFields? Of(PowerExperiment experiment)
    {
        if (Margins.Of(experiment.Apparatus, experiment.Protocol) is not { } margins) return null;
        static double? Limited(double value) => double.IsFinite(value) ? value : null;
        double? interval = experiment.Apparatus.Step / experiment.Scale.AngularFrequency;
        return new(
            margins.LeastGain, Limited(margins.GreatestGain), margins.LeastDelay, Limited(margins.GreatestDelay),
            margins.LeastDelay * interval, Limited(margins.GreatestDelay) * interval);
    }

    public string GainText(NumberFormat format)
    {
        // A margin such as 1.0004 must not be rounded to 1.
        string Factor(double gain) => format.Number(gain, Math.Abs(gain - 1) < 0.02 ? 6 : 3);
        return $"{Factor(LeastGain)} to {(GreatestGain is { } most ? Factor(most) : "over 1000")} times the stated one";
    }

    public string DelayText(NumberFormat format)
    {
        string range = $"{format.Number(LeastDelay, 3)} to {(GreatestDelay is { } most ? format.Number(most, 3) : "over 64")} intervals";
        if (format.Si(GreatestDelaySeconds, "s") is not { } seconds) return range;
        return $"{range} = {(LeastDelay == 0 ? "0" : format.Si(LeastDelaySeconds, "s"))} to {seconds}";
    }
}
