using System.Text;
using System.Text.RegularExpressions;
using Demon.Experiments.Power;
using Demon.Experiments.Sections;
using Demon.Experiments.Text;
using Demon.Experiments.Units;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Experiments.Exchange;

/// <summary>A protocol as a C99 header that includes nothing and needs no library.</summary>
internal static partial class CHeader
{
    public const string DefaultName = "demon";

    private const string SigmaMacro = "DEMON_SIGMA_METRES", VelocityMacro = "DEMON_VELOCITY_METRES_PER_SECOND";

    /// <param name="experiment">The protocol and its apparatus.</param>
    /// <param name="name">The start of every identifier, so that one program can hold several protocols.</param>
    public static string Format(PowerExperiment experiment, string name)
    {
        Apparatus apparatus = experiment.Apparatus;
        ProtocolShape shape = experiment.Shape;
        SiScale scale = experiment.Scale;
        IReadOnlyList<Input> inputs = experiment.Kind.NamedInputs(shape);
        var text = new StringBuilder($$"""
            /* A {{experiment.Kind.Name}} protocol, exported by demon.
             *
             * Call demon_new_trap once every feedback interval, and move the trap to where it says. Its inputs, in order:
             *   {{string.Join(", ", inputs)}}
             * x and v are readings, trap is the trap's position before the move, and [-n] means the same n events earlier.
             * Lengths are in sigma = sqrt(kT/k), and velocities in sigma omega0.
             *
             * Made for Q = {{NumberText.Rounded(apparatus.Quality)}}, an interval of {{NumberText.Rounded(apparatus.Interval)}} t_r
             * and a delay of {{NumberText.Rounded(apparatus.Delay)}} intervals.
             */
            #ifndef DEMON_PROTOCOL_H
            #define DEMON_PROTOCOL_H

            /* Define it as float before including this file, for a processor without doubles. */
            #ifndef DEMON_REAL
            #define DEMON_REAL double
            #endif
            typedef DEMON_REAL demon_real;

            #define DEMON_INPUTS {{inputs.Count}}

            """);
        void Define(string macro, double? value) =>
            text.Append(value is { } known && double.IsFinite(known) ? $"#define {macro} {CSource.Real(known)}\n" : "");
        Define("DEMON_INITIAL_TRAP", Math.Clamp(shape.InitialTrap(experiment.Parameters), -apparatus.Travel, apparatus.Travel));
        bool limited = apparatus.Travel <= ProtocolSection.Magnitude.Most;
        Define("DEMON_TRAVEL", limited ? apparatus.Travel : null);
        Define("DEMON_INTERVAL_SECONDS", apparatus.Interval * scale.RelaxationTime(apparatus.Quality));
        Define(SigmaMacro, scale.Sigma);
        Define(VelocityMacro, scale.ThermalVelocity);
        text.Append($$"""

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
        if ((shape.Reads(Sensor.Velocity) ? scale.ThermalVelocity : scale.Sigma) is not null) text.Append(InSi(inputs));
        text.Append("\n#endif\n");
        return Renamed(text.ToString(), name);
    }

    /// <summary>A header with its identifiers starting with this name.</summary>
    public static string Renamed(string header, string name)
    {
        if (!Identifier().IsMatch(name))
            throw new BadInputException(
                $"--name {Spelling.Excerpt(name)} is no C identifier. Use up to 32 letters, digits and underscores, a letter first.");
        return Prefix().Replace(header, match => match.Value == "demon_" ? name + "_" : name.ToUpperInvariant() + "_");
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

    [GeneratedRegex("demon_|DEMON_")]
    private static partial Regex Prefix();

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,31}\z")]
    private static partial Regex Identifier();
}
