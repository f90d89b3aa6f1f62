using Demon.Experiments.Runs;
using Demon.Reports.Fonts;
using static Demon.Reports.Notation;

namespace Demon.Watch;

internal sealed record Fact(string Name, string Value);

/// <summary>The head of the live page: the folder's name, and the state and notice of its <see cref="Condition"/>.</summary>
internal sealed record Summary(string Name, string State, string? Notice)
{
    /// <summary>The part of the work that is done; NaN if that is unknown.</summary>
    public double Done { get; init; } = double.NaN;

    public IReadOnlyList<Fact> Facts { get; init; } = [];

    public bool HasReport { get; init; }

    public string? Point { get; init; }

    public bool PointHasReport { get; init; }

    public static IEnumerable<Fact> Pace(ProgressState progress)
    {
        yield return new("time left", double.IsFinite(progress.SecondsLeft) ? Progress.Duration(progress.SecondsLeft) : "not known yet");
        yield return new("throughput", $"{Number(progress.EventsPerSecond, 2)} events/s");
    }

    public static IEnumerable<Fact> Scores(WatchedRun run, TrainingRow? live)
    {
        if (run.Experiment is not { Goal: var goal, Search: var search }) yield break;
        string InUnit(string value) => Subscripts.InFont($"{value} {goal.Unit}".TrimEnd());

        TrainingRow? latest = run.Latest(live);
        Headline? validated = run.Result?.Headline();
        if (run.Result?.Unmet() is { } unmet) yield return new("not met", unmet);
        if (validated is not null)
        {
            string measured = validated.Text(NumberFormat.Typeset);
            yield return new($"validated {goal.Name}", validated.Value is null ? measured : InUnit(measured));
        }
        else if (latest is not null && double.IsFinite(latest.Value))
        {
            yield return new($"{goal.Name} so far", InUnit(Number(latest.Value, 5)));
        }

        if (run.Ceiling is { } ceiling)
            yield return new("ceiling", InUnit(Number(ceiling, NumberFormat.DigitsToCompare(ceiling, validated?.Error))));
        if (latest is null) yield break;

        // A run that spends a time goes beyond the budget in its experiment.
        string budget = search.Budget >= latest.Events ? $" of {Number(search.Budget.Value, 3)}" : "";
        if (!search.LeavesOutOrdinarySearch) yield return new("generation", $"{Count(latest.Generation)} of {Count(search.Generations)}");
        yield return new("events spent", Number(latest.Events, 3) + budget);
    }

    public static Fact Checkpoint(DateTime? written, DateTime now) =>
        new("last checkpoint", written is { } time ? $"{Age(now - time)} ago" : "none yet");

    private static string Age(TimeSpan age) => age.Days >= 2 ? $"{age.Days} days" : Progress.Duration(Math.Max(0, age.TotalSeconds));
}
