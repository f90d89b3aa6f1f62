using System.Diagnostics;
using System.Text.Json.Serialization;
using Demon.Physics;

namespace Demon.Trap.Reproducing;

/// <summary>How a measurement must stand to the paper's number.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<Relation>))]
internal enum Relation
{
    [JsonStringEnumMemberName("about")]
    About,

    [JsonStringEnumMemberName("at most")]
    AtMost,

    [JsonStringEnumMemberName("at least")]
    AtLeast,
}

/// <summary>
/// One statement of the paper against a measurement. Scripts rely on its name. It is measured with the exact dynamics, and is NaN if a
/// training found no steady state. The tolerance does not include the standard error, which is 0 where there is none.
/// </summary>
internal sealed record Claim(string Name, string Statement, double Paper, double Tolerance, double Measured, double Error, string Note)
{
    /// <summary>Standard errors allowed on top of the tolerance.</summary>
    public const int Errors = 4;

    public Claim(string name, string statement, double paper, double tolerance, Estimate measured, string note)
        : this(name, statement, paper, tolerance, measured.Value, measured.Error, note)
    {
    }

    public Relation Relation { get; init; }

    public double Euler { get; init; } = double.NaN;

    public bool Agrees => Tolerance + Errors * Error >= Relation switch
    {
        Relation.AtMost => Measured - Paper,
        Relation.AtLeast => Paper - Measured,
        Relation.About => Math.Abs(Measured - Paper),
        _ => throw new UnreachableException(),
    };
}
