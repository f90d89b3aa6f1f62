using Demon.Experiments.Sweeps;

namespace Demon.Trap.Reproducing;

/// <summary>The trainings of a reproduction. All start from random parameters, on the paper's oscillator, with the exact step.</summary>
internal static class ReproductionPlan
{
    public const string Threshold = "threshold", Position = "position", Velocity = "velocity";

    /// <summary>Ten times the paper's, so that our errors do not blur a comparison.</summary>
    private const string Length = "simulation.events=30_000_000";

    /// <summary>
    /// The authors' network and genetic algorithm, with nothing in them that favours a linear rule. Scores are the mean heat, which
    /// needs thousands of times fewer events than their summed work.
    /// </summary>
    private static readonly string[] Authors =
    [
        "protocol.kind=network", "protocol.hidden=[4, 4, 4, 4, 10]", "protocol.bias=true", "protocol.layer_norm=true",
        "protocol.linear_path=false", "search.algorithm=ga", "search.population=50", "search.parents=5", "search.mutation=0.02",
        "search.fitness=heat", "search.events=32000", "search.max_events=128000",
    ];

    /// <summary>The values of t_f in Figure 1(c), in t_r.</summary>
    public static IReadOnlyList<double> Intervals { get; } = [0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5, 1, 5];

    /// <summary>The longest first, so that the short ones fill the gaps.</summary>
    private static IEnumerable<(string Name, string[] Settings)> Recipes =>
    [
        (Position, [.. Authors, "protocol.inputs=[x, trap]", "search.generations=600"]),
        (Velocity, [.. Authors, "protocol.inputs=[v]", "search.generations=400"]),
        (Threshold, ["protocol.kind=threshold"]),
        .. Intervals.Select(interval =>
            (NameOf(interval), (string[])["protocol.inputs=[v]", $"feedback.interval={NumberText.Exact(interval)}"])),
    ];

    public static IEnumerable<string> Names => Recipes.Select(recipe => recipe.Name);

    public static string NameOf(double interval) => "interval-" + NumberText.Exact(interval).Replace('.', 'p');

    /// <summary>Every training, with section.key=VALUE laid over it. Only the seed and the effort may be set.</summary>
    public static SweepGrid Plan(IEnumerable<string> overrides)
    {
        RawSettings changes = Overrides.Parse(overrides);
        static bool IsFree(Key key) => key == PowerKeys.Events || SearchKeys.Includes(key);
        if (changes.Settings.FirstOrDefault(setting => !IsFree(setting.Key)) is { } physics)
        {
            throw physics.Refusal(
                "is fixed by the paper. A reproduction may set seed, simulation.events and the keys of [search]; for other physics, " +
                "use demon sweep.");
        }

        return new SweepGrid(["run"], [.. Recipes.Select(recipe =>
            new SweepPoint(recipe.Name, [recipe.Name], Experiment.Read(Overrides.Parse([Length, .. recipe.Settings]), changes).ToToml()))]);
    }
}
