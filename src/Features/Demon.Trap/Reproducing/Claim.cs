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

/// <summary>One statement of the paper against a measurement.</summary>
/// <param name="Name">A fixed identifier, for scripts.</param>
/// <param name="Statement">What is compared, with its unit.</param>
/// <param name="Paper">The paper's number, or the one that its words imply.</param>
/// <param name="Tolerance">How far from it still counts as agreement, before the measurement's error.</param>
/// <param name="Measured">With the exact dynamics; NaN if a training found no steady state.</param>
/// <param name="Error">Its standard error; 0 where it has none.</param>
/// <param name="Note">What a reader needs to judge the comparison.</param>
internal sealed record Claim(string Name, string Statement, double Paper, double Tolerance, double Measured, double Error, string Note)
{
    /// <summary>Standard errors allowed on top of the tolerance.</summary>
    public const int Errors = 4;

    public Claim(string name, string statement, double paper, double tolerance, Estimate measured, string note)
        : this(name, statement, paper, tolerance, measured.Value, measured.Error, note)
    {
    }

    public Relation Relation { get; init; }

    /// <summary>The same measurement with the paper's Euler scheme, or NaN.</summary>
    public double Euler { get; init; } = double.NaN;

    public bool Agrees => Tolerance + Errors * Error >= Relation switch
    {
        Relation.AtMost => Measured - Paper,
        Relation.AtLeast => Paper - Measured,
        Relation.About => Math.Abs(Measured - Paper),
        _ => throw new UnreachableException(),
    };
}
