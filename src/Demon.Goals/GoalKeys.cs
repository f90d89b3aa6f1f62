using Demon.Experiments.Sections;
using Demon.Experiments.Settings;

namespace Demon.Goals;

/// <summary>These keys of [task] say what a search seeks, and what it must keep to.</summary>
internal static class GoalKeys
{
    public const int MaxRequirements = 16;

    // Stored runs have "work" here, and it is no part of their identity.
    public static readonly Key Minimise = new Key<string?>("task.minimise", KeyType.Text, "work", "what a search makes least: a formula");

    public static readonly Key Maximise = new("task.maximise", "what a search makes greatest: a formula");

    public static readonly Key Require = new("task.require", "comparisons that the result must keep to, with <=, >= or =");

    public static Key[] All => [Minimise, Maximise, Require];

    /// <summary>Finds the setting that states the goal, if any. One that was set later replaces the other.</summary>
    public static Setting? GoalIn(RawSettings settings)
    {
        if (settings[Minimise] is not { } least || settings[Maximise] is not { } most) return settings[Minimise] ?? settings[Maximise];
        if (least.Layer == most.Layer)
            throw most.Refusal("cannot stand beside task.minimise. Keep one, and move the other to task.require.");
        return settings.Latest(Minimise, Maximise);
    }

    /// <summary>Gives a setting for each requirement.</summary>
    public static Setting[] RequirementsIn(RawSettings settings)
    {
        if (settings[Require] is not { } given) return [];
        Setting[] items = given.Value is string ? [given] : given.Items();
        return items.Length <= MaxRequirements ? items : throw given.Refusal($"may hold at most {MaxRequirements} requirements.");
    }

    /// <summary>A null formula leaves the goal to its default.</summary>
    public static IEnumerable<(Key Key, object? Value)> Write(string? formula, bool moreIsBetter, IReadOnlyList<string> requirements) =>
    [
        (moreIsBetter ? Maximise : Minimise, formula),
        (Require, requirements.Count == 0 ? null : ProtocolKeys.List(requirements)),
    ];
}
