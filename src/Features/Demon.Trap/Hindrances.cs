using Demon.Physics;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Harmonic.Theory.Travel;
using Demon.Physics.Protocols;
using Demon.Trap.Kinds;

namespace Demon.Trap;

/// <summary>
/// One reason why a result lies well below the ceiling. The cause is one of the words of <see cref="Hindrances"/>. The advice gives the
/// figure that shows it, and the setting that would help.
/// </summary>
internal sealed record Hindrance(string Cause, string Advice);

/// <summary>
/// Says what holds a result back. A cause is named only where a bound or another protocol shows it: the most that the travel allows, the
/// kalman protocol, and the best linear protocol of the same inputs.
/// </summary>
internal sealed class Hindrances(PowerExperiment experiment, Measurement measured)
{
    public const string Travel = "travel";
    public const string Memory = "memory";
    public const string Wandering = "wandering";
    public const string Search = "search";
    public const string Kind = "kind";
    public const string Model = "model";
    public const string Tolerance = "tolerance";

    /// <summary>A power below this share of another is well below it.</summary>
    private const double Share = 0.95;

    // Under a limit of travel the theory does not apply, so the protocols to compare with are simulated, on noise of their own.
    private const long TrialEvents = 1 << 20;
    private const ulong TrialNoise = 0x7472_6961_6C73;

    // Gains that suit a trap of limited rms are too low for one that is cut off at the travel, by a factor that is not known.
    private static readonly double[] GainFactors = [1, 3, 10, 100];

    private readonly Apparatus apparatus = experiment.Apparatus;
    private readonly ProtocolShape shape = experiment.Shape;

    private bool TravelIsLimited => double.IsFinite(apparatus.Travel);

    /// <summary>The first ceiling is for the protocol's sensors with unlimited travel. The second is null where it is unknown.</summary>
    public List<Hindrance> Find(double ceiling, double? travelCeiling)
    {
        // Without a sensor, or with one that tells nothing, there is nothing to lose.
        if (!IsWellBelow(ceiling) || !shape.Inputs.Any(input => input.Sensor != Sensor.Trap)) return [];

        List<Hindrance> found = [];
        double most = TravelIsLimited ? Math.Min(travelCeiling ?? ceiling, TravelCeiling.UpperBoundFor(apparatus, shape)) : ceiling;
        if (most < Share * ceiling)
        {
            found.Add(new(Travel, $"Within this travel no protocol of these sensors can pass {Text(most)}. " +
                $"Raise feedback.travel to come closer to {Text(ceiling)}."));
        }

        if (!IsWellBelow(most) || Math.Abs(apparatus.Gain) < 1 / Apparatus.MaxGain) return found;
        if (experiment.Tolerance is not null)
        {
            // The protocols that would be compared with are made for the stated apparatus alone, and are no fair measure.
            return [.. found, new(Tolerance, "The ceiling is for an apparatus that is known exactly. To come closer, measure the gain, " +
                "the delay and the drive of any further mode, and narrow [tolerance].")];
        }

        Measurement? trial = TravelIsLimited ? Trial(BestKalman()) : null;
        double ofKalman = trial is null ? ceiling : SurePower(trial);

        // A trial that is still cooling shows what can be had, but not what cannot.
        bool isSteady = trial is { Stable: true, HalvesAgree: true, MayStillCool: false };
        if (found.Count == 0 && isSteady && trial!.Power + Headline.Significant * trial.PowerError < Share * ceiling)
        {
            found.Add(new(Travel, $"The kalman protocol, which reaches the ceiling with unlimited travel, gives {Text(trial.Power)} " +
                "within this one. Raise feedback.travel."));
        }

        found.AddRange(OfProtocol(ofKalman));
        return found;
    }

    private static string Text(double power) => NumberText.Rounded(power, 3);

    /// <summary>Takes off two standard errors, since the best of several is used. A protocol that runs away gives 0.</summary>
    private static double SurePower(Measurement trial) => trial.Stable ? Math.Max(0, trial.Power - 2 * trial.PowerError) : 0;

    /// <summary>The gap must be more than chance.</summary>
    private bool IsBelow(double power) => power > 0 && measured.Power + Headline.Significant * measured.PowerError < power;

    private bool IsWellBelow(double power) => measured.Power < Share * power && IsBelow(power);

    private List<Hindrance> OfProtocol(double ofKalman)
    {
        bool belowKalman = IsWellBelow(ofKalman);
        string useKalman = $"protocol.kind = \"kalman\" gives {Text(ofKalman)} from the same sensors.";
        if (shape is KalmanShape kalman) return belowKalman ? [OfKalman(kalman, ofKalman)] : [];
        if (shape is FilterShape) return belowKalman ? [new(Kind, $"This filter keeps a margin and ignores an offset; {useKalman}")] : [];
        if (experiment.Kind.HasTwoTraps) return belowKalman ? [new(Kind, $"This trap has only two places, and {useKalman}")] : [];

        List<Hindrance> found = [];
        (double ofLinear, bool isLimit) = BestLinearPower();
        bool linearFallsShort = ofLinear < Share * ofKalman;
        if (belowKalman && linearFallsShort && isLimit)
        {
            found.Add(new(Memory, $"The inputs hold too little of the past: their best linear protocol gives {Text(ofLinear)}. " +
                $"Add older readings, such as {NextOlderReading()}, to protocol.inputs; or {useKalman}"));
        }

        if (IsWellBelow(ofLinear) || (belowKalman && !linearFallsShort && IsBelow(ofLinear))) found.Add(BelowLinear(ofLinear));
        bool gapIsUnexplained = found.Count == 0 || (linearFallsShort && !isLimit);
        if (belowKalman && gapIsUnexplained) found.Add(new(Kind, $"Another kind does better: {useKalman}"));
        return found;
    }

    private Hindrance OfKalman(KalmanShape kalman, double ofKalman)
    {
        if (KalmanKind.Differences(kalman, apparatus).Any())
        {
            return new(Model, $"The filter was made for another apparatus. One made for this gives {Text(ofKalman)}: " +
                "start from an experiment without protocol.parameters and the protocol.model_ keys.");
        }

        return new(Search, $"The gains that the theory chooses give {Text(ofKalman)}. Leave out protocol.parameters, and do not train.");
    }

    /// <summary>The price on wandering is to blame if what it costs the best linear protocol is most of what this one lacks.</summary>
    private Hindrance BelowLinear(double ofLinear)
    {
        string gap = $"A linear protocol of the same inputs gives {Text(ofLinear)}";
        double excursion = experiment.Scoring.Excursion;
        LinearSteadyState priced = BestLinear.Find(apparatus, shape.Inputs, (power, xx, _) => PowerScore.Of(power, xx, excursion))!.Steady;
        bool staysWithinTravel = 3 * priced.TrapRms < apparatus.Travel;
        if (staysWithinTravel && ofLinear - priced.Power > (ofLinear - measured.Power) / 2)
            return new(Wandering, $"{gap}, but the price on wandering lowers that to {Text(priced.Power)}. Raise search.excursion.");
        return new(Search, $"{gap}. Train on this apparatus, and for longer: raise search.generations and search.events.");
    }

    /// <returns>What a linear protocol of the inputs can give, and whether the theory shows that none gives much more.</returns>
    private (double Power, bool IsLimit) BestLinearPower()
    {
        if (BestLinear.Find(apparatus, shape.Inputs, (power, _, _) => power) is not { } free) return (0, false);
        if (!TravelIsLimited) return (free.Steady.Power, free.Converged);

        // This score is highest for a trap whose rms is about the travel, or less where more would add little.
        double square = apparatus.Travel * apparatus.Travel;
        BestLinear narrow = BestLinear.Find(apparatus, shape.Inputs, (power, _, trap) => power / (1 + trap / square))!;
        IEnumerable<Protocol> steeper = GainFactors.Select(factor =>
            new Protocol(narrow.Protocol.Shape, narrow.Protocol.Parameters.Select(gain => factor * gain)));
        double best = steeper.Append(free.Protocol).Select(Trial).Max(SurePower);

        return (best, free.Converged && free.Steady.Power < Share * Ceiling.Of(apparatus, shape));
    }

    private Protocol BestKalman()
    {
        var kalman = KalmanShape.For(shape.Inputs, apparatus);
        return new Protocol(kalman, kalman.BestGains(apparatus.Travel));
    }

    private Measurement Trial(Protocol protocol)
    {
        long burnIn = BurnIn.ForSearch(apparatus, protocol.Shape, TrialEvents / Trajectories.Lanes);
        return new SteadyMeasurement(apparatus, protocol, TrialEvents, burnIn).Run(TrialNoise, CancellationToken.None);
    }

    private Input NextOlderReading()
    {
        Input reading = shape.Inputs.First(input => input.Sensor != Sensor.Trap);
        while (shape.Inputs.Contains(reading) && reading.Age < Input.MaxAge) reading = reading with { Age = reading.Age + 1 };
        return reading;
    }
}
