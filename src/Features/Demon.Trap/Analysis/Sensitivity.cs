using System.Diagnostics;
using Demon.Physics;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Trap.Analysis;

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

/// <summary>
/// How the power of a fixed protocol changes with one knob. The departures go by increasing setting, and the apparatus's own is among them.
/// The events include the burn-in.
/// </summary>
internal sealed record Sensitivity(Knob Knob, double Own, IReadOnlyList<Departure> Departures, long Events)
{
    private const int EventsAPoint = 1 << 17;
    private const int Steps = 10;

    /// <summary>
    /// Delay, the noise of each sensor that the protocol reads, and gain. All points share their noise, so the curves are smooth.
    /// </summary>
    public static Sensitivity[] Of(Apparatus apparatus, Protocol protocol, ulong noise, ParallelOptions parallel, long? burnIn = null)
    {
        List<Knob> knobs = [Knob.Delay];
        if (protocol.Shape.Reads(Sensor.Position)) knobs.Add(Knob.PositionNoise);
        if (protocol.Shape.Reads(Sensor.Velocity)) knobs.Add(Knob.VelocityNoise);
        knobs.Add(Knob.Gain);

        var curves = new Sensitivity[knobs.Count];
        Parallel.For(0, knobs.Count, parallel, i =>
            curves[i] = new Tracer(knobs[i], apparatus, protocol, noise, burnIn, parallel.CancellationToken).Trace());
        return curves;
    }

    private sealed class Tracer(
        Knob knob, Apparatus apparatus, Protocol protocol, ulong noise, long? burnIn, CancellationToken cancellation)
    {
        private long events;

        private (double Own, double Limit) Range => knob switch
        {
            Knob.Delay => (apparatus.Delay, Apparatus.MaxDelay),
            Knob.PositionNoise => (apparatus.PositionNoise, Apparatus.MaxNoise),
            Knob.VelocityNoise => (apparatus.VelocityNoise, Apparatus.MaxNoise),
            Knob.Gain => (apparatus.Gain, Apparatus.MaxGain),
            _ => throw new UnreachableException(),
        };

        public Sensitivity Trace()
        {
            (double own, double limit) = Range;
            Departure home = At(own);
            double span = SpanBeyond(home);
            double last = Math.Clamp(own + span, -limit, limit);
            List<Departure> departures = [];
            for (int step = 0; step <= Steps; step++)
            {
                double setting = last * step / Steps;
                if (Math.Abs(setting - own) > 1e-9 * Math.Abs(span)) departures.Add(At(setting));
            }

            departures.Add(home);
            return new Sensitivity(knob, own, [.. departures.OrderBy(departure => departure.Setting)], events);
        }

        private double SpanBeyond(Departure home)
        {
            if (knob == Knob.Gain) return home.Setting;
            if (home.Power is { Value: > 0 } power) return RiseThatHalves(power.Value);
            return Math.Max(home.Setting / 2, knob == Knob.Delay ? 1 : 0.1);
        }

        /// <summary>
        /// The least power of two by which the knob must rise to lose half the power, found by bisection of the exponent.
        /// </summary>
        private double RiseThatHalves(double power)
        {
            (int kept, int lost) = knob == Knob.Delay ? (-10, 6) : (-28, 4);
            while (lost - kept > 1)
            {
                int middle = (kept + lost) / 2;
                if (PowerAt(Range.Own + Math.ScaleB(1, middle))?.Value > power / 2) kept = middle;
                else lost = middle;
            }

            return Math.ScaleB(1, lost);
        }

        private Departure At(double setting)
        {
            // Another protocol could undo any gain, so the ceiling does not depend on it.
            double ceiling = Ceiling.Of(knob == Knob.Gain ? apparatus : Turned(setting), protocol);
            return new Departure(setting, PowerAt(setting), ceiling);
        }

        private Estimate? PowerAt(double setting)
        {
            Apparatus changed = Turned(Math.Clamp(setting, -Range.Limit, Range.Limit));

            // A linear loop near the edge of stability would need a very long burn-in, and its power is known exactly.
            if (LinearTheory.Applies(changed, protocol.Shape))
                return LinearTheory.Solve(changed, protocol) is { } exact ? new Estimate(exact.Power, 0) : null;

            Measurement measurement = new SteadyMeasurement(changed, protocol, EventsAPoint, burnIn).Run(noise, cancellation);
            events += measurement.Events;
            return measurement.Stable ? new Estimate(measurement.Power, measurement.PowerError) : null;
        }

        private Apparatus Turned(double setting) => knob switch
        {
            Knob.Delay => apparatus with { Delay = setting },
            Knob.PositionNoise => apparatus with { PositionNoise = setting },
            Knob.VelocityNoise => apparatus with { VelocityNoise = setting },
            Knob.Gain => apparatus with { Gain = setting },
            _ => throw new UnreachableException(),
        };
    }
}
