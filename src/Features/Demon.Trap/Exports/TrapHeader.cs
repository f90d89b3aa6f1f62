using Demon.Feedback;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Exports;

/// <summary>A protocol of the trap as a C header.</summary>
internal static class TrapHeader
{
    private const string VelocityMacro = "DEMON_VELOCITY_METRES_PER_SECOND";
    private const string SigmaMacro = "DEMON_SIGMA_METRES";

    /// <summary>Every identifier starts with the name, so that one program can hold several protocols.</summary>
    public static string Format(PowerExperiment experiment, string name)
    {
        Apparatus apparatus = experiment.Apparatus;
        ProtocolShape shape = experiment.Shape;
        SiScale scale = experiment.Scale;
        IReadOnlyList<Input> inputs = experiment.Kind.NamedInputs(shape);
        string comment = $$"""
            /* A {{experiment.Kind.Name}} protocol, exported by demon.
             *
             * Call {{name}}_new_trap once every feedback interval, and move the trap to where it says. Its inputs, in order:
             *   {{string.Join(", ", inputs)}}
             * x and v are readings, trap is the trap's position before the move, and [-n] means the same n events earlier.
             * Lengths are in sigma = sqrt(kT/k), and velocities in sigma omega0.
             *
             * Made for Q = {{NumberText.Rounded(apparatus.Quality)}}, an interval of {{NumberText.Rounded(apparatus.Interval)}} t_r
             * and a delay of {{NumberText.Rounded(apparatus.Delay)}} intervals.
             */

            """;
        bool limited = apparatus.Travel <= ProtocolKeys.Magnitude.Most;
        var header = new CHeader(comment);
        header.Define("INPUTS", inputs.Count);
        header.Define("INITIAL_TRAP", Math.Clamp(shape.InitialTrap(experiment.Parameters), -apparatus.Travel, apparatus.Travel));
        header.Define("TRAVEL", limited ? apparatus.Travel : null);
        header.DefineScale(apparatus.Interval * scale.RelaxationTime(apparatus.Quality), scale);
        header.Add($$"""
            {{CSource.Array("parameters", experiment.Parameters!)}}

            {{experiment.Kind.RuleInC(experiment.Protocol)}}

            /* The trap's new position{{(limited ? ", within its travel" : "")}}. */
            static inline demon_real demon_new_trap(const demon_real inputs[DEMON_INPUTS])
            {
                {{(limited
                    ? "demon_real trap = demon_rule(inputs);\n" +
                        "    return trap > DEMON_TRAVEL ? DEMON_TRAVEL : trap < -DEMON_TRAVEL ? -DEMON_TRAVEL : trap;"
                    : "return demon_rule(inputs);")}}
            }
            """);
        if ((shape.Reads(Sensor.Velocity) ? scale.ThermalVelocity : scale.Sigma) is not null) header.Add(InSi(inputs));
        return header.Text(name);
    }

    private static string InSi(IReadOnlyList<Input> inputs) => $$"""
        /* The same in metres and metres per second. */
        static inline demon_real demon_new_trap_si(const demon_real inputs[DEMON_INPUTS])
        {
            demon_real reduced[DEMON_INPUTS];
        {{string.Join('\n', inputs.Select((input, i) =>
            $"    reduced[{i}] = inputs[{i}] / {(input.Sensor == Sensor.Velocity ? VelocityMacro : SigmaMacro)};"))}}
            return demon_new_trap(reduced) * {{SigmaMacro}};
        }
        """;
}
