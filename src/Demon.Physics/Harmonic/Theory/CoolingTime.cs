using Demon.Physics.Formulas;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// An estimate of the time that a good protocol needs to take the oscillator from thermal equilibrium to its steady state. It treats the
/// demon as added friction, as strong as the apparatus and the protocol's inputs allow. Times are in 1/ω₀ and rates in ω₀.
/// </summary>
internal static class CoolingTime
{
    // More friction than this makes the oscillator creep back, and no longer shortens the time.
    private const double CriticalRate = 0.6;

    // In e-folds of the temperature: about a thousandth of the bath's.
    private const double DeepCooling = 7;

    // The amplitude, in σ, that about one trajectory in a hundred starts above.
    private const double WidestStart = 3;

    public static double Of(Apparatus apparatus, ProtocolShape shape)
    {
        if (apparatus.IsOneMode) return OfOneMode(apparatus, shape);

        // A further mode that the trap drives may be heated as well as cooled, so it gets the time that it needs by itself.
        double ofModes = apparatus.Modes.Items.Where(mode => mode.Drive is not (null or 0))
            .Select(mode => 2.5 * Math.Max(mode.Quality, 1 / mode.Quality) / mode.Frequency).DefaultIfEmpty().Max();
        double ofLowPasses = 4 / apparatus.ActuatorBandwidth + 4 / apparatus.DetectorBandwidth;
        return Math.Max(OfOneMode(apparatus.MainModeAlone, shape), ofModes) + ofLowPasses;
    }

    private static double OfOneMode(Apparatus apparatus, ProtocolShape shape)
    {
        // The energy falls at the rate Γ = 1/Q + α, to the temperature 1/(Γ Q). So the colder it ends, the more e-folds it needs.
        double added = AddedFriction(apparatus, shape);
        double rate = 1 / apparatus.Quality + Math.Min(added, CriticalRate);
        double depth = PortableMath.Log(rate * apparatus.Quality);
        double eFolds = Math.Max(2.5, 2 * depth);

        // In very deep cooling, what is left at the end is in a protocol's slowest mode, which falls at a fraction of that rate.
        eFolds += Math.Max(0, depth - DeepCooling);
        double damping = eFolds / rate;
        return Math.Max(damping, Creeping(apparatus, shape, added)) + Braking(apparatus);
    }

    /// <summary>The rate α of the added friction near the steady state.</summary>
    private static double AddedFriction(Apparatus apparatus, ProtocolShape shape)
    {
        // The ceiling is α Q/(1 + α Q), and allows for noise and delay.
        double ceiling = Ceiling.Of(apparatus, shape);
        double rate = ceiling / (Math.Max(1 - ceiling, 1e-16) * apparatus.Quality);

        // A trap that jumps to ±L against the velocity gives α = 0.8 L/v_rms, and v_rms² is 1/(1 + α Q).
        double pull = 0.8 * apparatus.Travel;
        rate = Math.Min(rate, pull * Math.Max(1, pull * apparatus.Quality));

        // One reading of position tells nothing of the velocity, and damps only because it grows old before the next move.
        if (shape is { Inputs: [{ Sensor: Sensor.Position } only], StateCount: 0 })
            rate = Math.Min(rate, (0.5 + apparatus.Delay + only.Age) * apparatus.Step / 2);
        return rate;
    }

    /// <summary>Under a friction γ far above critical, the position creeps back, and its square falls at the rate 2/γ.</summary>
    private static double Creeping(Apparatus apparatus, ProtocolShape shape, double added)
    {
        double natural = apparatus.Quality < 1 ? 1 / apparatus.Quality : 0;
        if (shape.Reads(Sensor.Position)) return natural;

        // Without the position a demon cannot shorten the creep. Its best gain is about 2α, and creeping adds (x/gain)² to v².
        double gain = Math.Max(2 * added, 1);
        return Math.Max(natural, gain / 2 * PortableMath.Log(1 + 8 * apparatus.Quality / gain));
    }

    /// <summary>Until the limit of travel L no longer binds, an amplitude A falls as dA/dt = −A/2Q − 2L/π.</summary>
    private static double Braking(Apparatus apparatus)
    {
        double excess = WidestStart - apparatus.Travel;
        if (excess <= 0) return 0;
        double withoutDemon = 4 * apparatus.Quality;
        double withDemon = 2 * apparatus.Quality * PortableMath.Log(1 + excess * Math.PI / (4 * apparatus.Travel * apparatus.Quality));
        return Math.Min(withoutDemon, withDemon);
    }
}
