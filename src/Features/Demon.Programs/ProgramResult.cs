using System.Text.Json.Nodes;
using Demon.Cluster.Calls;

namespace Demon.Programs;

/// <summary>What a program gives at some parameters. Errors are standard errors, and are 0 without noise.</summary>
internal sealed record ProgramResult : Result
{
    private const int ShownDigits = 8;

    /// <summary>A number for each name, or a list for a vector.</summary>
    public JsonObject Parameters { get; init; } = [];

    public double Objective { get; init; } = double.NaN;

    public double ObjectiveError { get; init; } = double.NaN;

    public bool Maximised { get; init; }

    public IReadOnlyDictionary<string, double> Outputs { get; init; } = new Dictionary<string, double>();

    public IReadOnlyDictionary<string, double> OutputErrors { get; init; } = new Dictionary<string, double>();

    public IReadOnlyList<RequirementResult> Requirements { get; init; } = [];

    /// <summary>The different questions that the program was asked. Events count a question as often as the search needed it.</summary>
    public long Evaluations { get; init; }

    /// <summary>Those of them that failed each time that they were tried.</summary>
    public long Failed { get; init; }

    public static Goal GoalOf(bool moreIsBetter) => new("objective", "", moreIsBetter);

    public override Headline Headline() => new(GoalOf(Maximised), Stable ? Objective : null, Stable ? ObjectiveError : null, Ceiling: null);

    public override IReadOnlyList<RequirementResult> Judged() => Requirements;

    public override IReadOnlyDictionary<string, MeasuredValue> PartsOfGoal() => Outputs.Where(_ => Outputs.Count > 1)
        .ToDictionary(output => output.Key, output => MeasuredValue.Of(output.Value, OutputErrors[output.Key]));

    public override Result Counting(EvaluationMemory memory) => this with { Evaluations = memory.Count, Failed = memory.Failed };

    public override IEnumerable<(string Name, string Value)> Lines() =>
    [
        .. Requirements.Where(requirement => !requirement.Met).Select(requirement => requirement.Line(NumberFormat.Plain)),
        ("objective", Text(Objective, ObjectiveError)),
        .. Parameters.Select(parameter => (parameter.Key, Text(parameter.Value!))),
        .. Outputs.Select(output => (output.Key, Text(output.Value, OutputErrors[output.Key]))),
        .. Requirements.Where(requirement => requirement.Met).Select(requirement => requirement.Line(NumberFormat.Plain)),
        ("evaluations", FormattableString.Invariant($"{Evaluations:N0}, of which {Failed:N0} failed")),
    ];

    private static string Text(double value, double error) => !double.IsFinite(value) ? "no value"
        : error > 0 ? NumberFormat.Plain.WithError(value, error)
        : NumberText.Rounded(value, ShownDigits);

    private static string Text(JsonNode value) => value is JsonArray elements
        ? string.Join(' ', elements.Select(element => Text(element!)))
        : Text(value.GetValue<double>(), error: 0);
}
