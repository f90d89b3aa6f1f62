using Demon.Experiments;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Systems;
using Demon.Systems.Exports;

namespace Demon.Features.Tests.Systems;

/// <summary>Any text in the place of a formula is either refused as bad input, or can be scored, measured and exported.</summary>
public sealed class FormulaFuzzTests
{
    private const string Pair = """
        task = { duration = 1, steps = 2, success = "x < 0" }
        oscillator = { dynamics = "overdamped" }
        coordinates = { x = { temperature = "hot" }, y = { mass = 1, temperature = "hot" } }
        potential.energy = "(x - L)^2/2 + (x - y)^2/2"
        controls = { L = { start = 0, end = 1 }, hot = { start = 1, min = 1, max = 2 }, c = 2 }
        feedback.interval = 0.5
        simulation = { trajectories = 64, events = 1024, burn_in = 2, substeps = 1, refinement = 2 }
        search = { trajectories = 64, events = 1024 }
        """;

    private static readonly string[] Kinds = ["timed", "steady", "cycle"];

    private static readonly string[] Pieces =
    [
        "x", "y", "v_y", "L", "c", "t", "g", "(", ")", "+", "-", "*", "/", "^", ",", "0", "9e37", "²", "<=", "=", ">", "[", "]", "[-1]",
        "[99999999999]", "final(", "rate(", "initial(", "variance(", "min(", " ", "\n", "\0", "\ud83d", "λ", "'", "\"", "\\",
    ];

    private static readonly string[] Goals =
        ["work", "power", "failure", "efficiency", "final(#)", "average(#)", "rate(#)", "variance(#)", "variance(work)", "c"];

    private static readonly string[] States = ["x", "y", "v_y", "L", "hot", "c", "initial(x)", "initial(L - y)", "0", "1.5"];

    private static readonly string[] Signals = [.. States, "y[-2]", "t", "time"];

    private static readonly string[] Forms =
        ["# + #", "# - #", "#*#", "#/#", "#^#", "-#", "max(#, #)", "abs(#)", "sign(#)", "sqrt(#)", "log(#)", "exp(#)", "sin(#)", "(#)^3"];

    private readonly Random random = new(1);

    [Theory]
    [InlineData("task.minimise")]
    [InlineData("task.require")]
    [InlineData("measure.more")]
    [InlineData("protocol.rules.L")]
    [InlineData("protocol.inputs")]
    public void Any_text_gives_a_result_or_a_refusal(string key)
    {
        const int Rounds = 100;
        int read = 0;
        Assert.All(Enumerable.Range(0, Rounds).Select(_ => (Kind: Any(Kinds), Text: Damaged(TextFor(key)))), trial =>
        {
            if (TryRead(key, trial.Kind, trial.Text) is not { } experiment) return;
            read++;
            Use(experiment);
        });
        Assert.InRange(read, Rounds / 10, Rounds - Rounds / 10);
    }

    private static PotentialExperiment? TryRead(string key, string kind, string text)
    {
        string[] rules = key == "protocol.rules.L" ? ["protocol.rules.hot=g", "protocol.free.g=1"] : [];
        RawSettings overrides = Overrides.Parse([$"task.kind={kind}", $"{key}=0", .. rules]);
        object value = key is "task.require" or "protocol.inputs" ? new object[] { text } : text;
        Setting Typed(Setting setting) => setting.Key.Name == key ? setting with { Value = value } : setting;
        var typed = new RawSettings(overrides.Settings.Select(Typed));
        try
        {
            return (PotentialExperiment)Experiment.Read(TomlSettings.Parse(Pair, "lab.toml"), typed);
        }
        catch (BadInputException)
        {
            return null;
        }
    }

    private static void Use(PotentialExperiment untrained)
    {
        PotentialExperiment experiment = untrained with { Parameters = untrained.Problem().Space.Start };
        Tasks.Score(experiment, experiment.Parameters!);
        PotentialResult result = Tasks.Measure(experiment);
        Assert.NotEmpty(result.Lines());
        Assert.NotEmpty(Demon.Experiments.Text.Json.Format(result));
        Assert.NotEmpty(new ControlHeader(experiment).Format("lab"));
        Assert.Empty(Tasks.Read(experiment.ToToml()).Differences(experiment));
    }

    private string TextFor(string key) => key switch
    {
        "task.require" => Formula(Goals, 1) + Any(["<=", ">=", "="]) + Formula(Goals, 1),
        "task.minimise" or "measure.more" => Formula(Goals, 2),
        _ => Formula(Signals, 3),
    };

    private string Formula(string[] leaves, int depth)
    {
        bool isLeaf = depth == 0 || random.Next(4) == 0;
        string[] parts = Any(isLeaf ? leaves : Forms).Split('#');
        return parts.Aggregate((text, part) => text + (isLeaf ? Formula(States, 1) : Formula(leaves, depth - 1)) + part);
    }

    private string Damaged(string text)
    {
        for (int edits = random.Next(-1, 3); edits > 0; edits--)
        {
            int place = random.Next(text.Length);
            text = text[..place] + Any(Pieces) + text[(place + random.Next(2))..];
        }

        return text;
    }

    private string Any(string[] choices) => choices[random.Next(choices.Length)];
}
