using Demon.Physics.Protocols;
using Demon.Physics.Statistics;
using Demon.Physics.Theory;

namespace Demon.Physics.Analysis;

/// <summary>A property of the apparatus that may differ from what a protocol was made for.</summary>
internal enum Knob
{
    Delay,
    PositionNoise,
    VelocityNoise,
    Gain,
}

/// <summary>The protocol's power at one setting of a knob, null where it is unstable, and the ceiling there.</summary>
internal sealed record Departure(double Setting, Estimate? Power, double Ceiling);

/// <summary>How the power of a fixed protocol changes with one knob.</summary>
/// <param name="Knob">What is varied.</param>
/// <param name="Own">Its setting in the apparatus.</param>
/// <param name="Departures">By increasing setting, <paramref name="Own"/> among them.</param>
/// <param name="Events">Feedback events simulated, burn-in included.</param>
internal sealed record Sensitivity(Knob Knob, double Own, IReadOnlyList<Departure> Departures, long Events)
{
    private const int EventsAPoint = 1 << 17, Steps = 10;

    /// <summary>
    /// Delay, the noise of each sensor that the protocol reads, and gain. All points share their noise, so the curves are smooth.
    /// </summary>
    public static Sensitivity[] Of(Apparatus apparatus, Protocol protocol, ulong noise, ParallelOptions parallel, long? burnIn = null)
    {
        Knob[] knobs = [.. Enum.GetValues<Knob>().Where(knob => knob switch
        {
            Knob.PositionNoise => protocol.Shape.Reads(Sensor.Position),
            Knob.VelocityNoise => protocol.Shape.Reads(Sensor.Velocity),
            _ => true,
        })];
        var curves = new Sensitivity[knobs.Length];
        Parallel.For(
            0, knobs.Length, parallel, i => curves[i] = Of(knobs[i], apparatus, protocol, noise, burnIn, parallel.CancellationToken));
        return curves;
    }

    private static Sensitivity Of(Knob knob, Apparatus apparatus, Protocol protocol, ulong noise, long? burnIn, CancellationToken cancellation)
    {
        (double own, double limit) = knob switch
        {
            Knob.Delay => (apparatus.Delay, Apparatus.MaxDelay),
            Knob.PositionNoise => (apparatus.PositionNoise, Apparatus.MaxNoise),
            Knob.VelocityNoise => (apparatus.VelocityNoise, Apparatus.MaxNoise),
            _ => (apparatus.Gain, Apparatus.MaxGain),
        };
        long events = 0;
        Estimate? PowerAt(double setting)
        {
            // A linear loop near the edge of stability would need a very long burn-in, and its power is known exactly.
            Apparatus changed = Turn(knob, apparatus, Math.Clamp(setting, -limit, limit));
            if (LinearTheory.Applies(changed, protocol.Shape))
                return LinearTheory.Solve(changed, protocol) is { } exact ? new(exact.Power, 0) : null;
            var plan = MeasurementPlan.ForMeasurement(changed, protocol, EventsAPoint, burnIn);
            Measurement measurement = Simulation.Follow(plan, changed, protocol, noise, cancellation);
            events += measurement.Events;
            return measurement.Stable ? new(measurement.Power, measurement.PowerError) : null;
        }

        Departure At(double setting) =>
            new(setting, PowerAt(setting), Ceiling.Of(knob == Knob.Gain ? apparatus : Turn(knob, apparatus, setting), protocol));
        Departure home = At(own);
        double span = knob == Knob.Gain ? own
            : home.Power is { Value: > 0 and var power } ? Halving(step => PowerAt(own + step)?.Value > power / 2, knob)
            : Math.Max(own / 2, knob == Knob.Delay ? 1 : 0.1);
        IEnumerable<double> others = Enumerable.Range(0, Steps + 1).Select(i => Math.Clamp(own + span, -limit, limit) * i / Steps)
            .Where(setting => Math.Abs(setting - own) > 1e-9 * Math.Abs(span));
        Departure[] departures = [.. others.Select(At).Append(home).OrderBy(departure => departure.Setting)];
        return new(knob, own, departures, events);
    }

    /// <summary>The least power of two by which the knob can be raised to lose half the power, found by bisection of the exponent.</summary>
    private static double Halving(Func<double, bool> keepsHalf, Knob knob)
    {
        (int kept, int lost) = knob == Knob.Delay ? (-10, 6) : (-28, 4);
        while (lost - kept > 1)
        {
            int middle = (kept + lost) / 2;
            if (keepsHalf(Math.ScaleB(1, middle))) kept = middle;
            else lost = middle;
        }

        return Math.ScaleB(1, lost);
    }

    private static Apparatus Turn(Knob knob, Apparatus apparatus, double setting) => knob switch
    {
        Knob.Delay => apparatus with { Delay = setting },
        Knob.PositionNoise => apparatus with { PositionNoise = setting },
        Knob.VelocityNoise => apparatus with { VelocityNoise = setting },
        _ => apparatus with { Gain = setting },
    };
}
