using System.Text.RegularExpressions;
using Demon.Experiments;
using Demon.Experiments.Text;
using Demon.Experiments.Units;

namespace Demon.Feedback;

/// <summary>
/// A C99 header that includes nothing and needs no library. Its code is written with identifiers that start with demon_ or DEMON_.
/// </summary>
/// <param name="comment">What stands above the code. It may hold the user's words, so it is never renamed.</param>
internal sealed partial class CHeader(string comment)
{
    public const string DefaultName = "demon";

    private const string Opening = """
        #ifndef DEMON_PROTOCOL_H
        #define DEMON_PROTOCOL_H

        /* Define it as float before including this file, for a processor without doubles. */
        #ifndef DEMON_REAL
        #define DEMON_REAL double
        #endif
        typedef DEMON_REAL demon_real;
        """;

    private readonly List<string> definitions = [];
    private readonly List<string> parts = [];

    public static void RequireName(string name)
    {
        if (Identifier().IsMatch(name)) return;
        throw new BadInputException(
            $"--name {Spelling.Excerpt(name)} is no C identifier. Use up to 32 letters, digits and underscores, a letter first.");
    }

    public void Define(string macro, int count) => definitions.Add($"#define DEMON_{macro} {count}");

    /// <summary>A value that is unknown or infinite is left out.</summary>
    public void Define(string macro, double? value)
    {
        if (value is { } known && double.IsFinite(known)) definitions.Add($"#define DEMON_{macro} {CSource.Real(known)}");
    }

    /// <summary>Defines what an interval, σ and σω₀ are in SI.</summary>
    public void DefineScale(double? intervalInSeconds, SiScale scale)
    {
        Define("INTERVAL_SECONDS", intervalInSeconds);
        Define("SIGMA_METRES", scale.Sigma);
        Define("VELOCITY_METRES_PER_SECOND", scale.ThermalVelocity);
    }

    /// <summary>Adds code below the definitions.</summary>
    public void Add(string code) => parts.Add(code);

    /// <param name="name">The start of every identifier, so that one program can hold several protocols.</param>
    public string Text(string name)
    {
        RequireName(name);
        string code = string.Join("\n\n", [Opening, string.Join('\n', definitions), .. parts, "#endif\n"]);
        return comment + Prefix().Replace(code, match => match.Value == "demon_" ? name + "_" : name.ToUpperInvariant() + "_");
    }

    [GeneratedRegex("demon_|DEMON_")]
    private static partial Regex Prefix();

    [GeneratedRegex(@"\A[A-Za-z][A-Za-z0-9_]{0,31}\z")]
    private static partial Regex Identifier();
}
