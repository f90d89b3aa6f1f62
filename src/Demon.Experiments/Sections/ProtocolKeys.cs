using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Sections;

/// <summary>The keys of [protocol] that runs and commands know, whatever the scenario.</summary>
internal static class ProtocolKeys
{
    public const string Section = "protocol";

    public static readonly Key Parameters = new("protocol.parameters", "what evaluate uses and train starts from")
    {
        Example = "[...]",
        ItemsOnALine = 4,
        GivesParameters = true,
    };

    /// <summary>Of a parameter or a grid point. The kernel holds them in single precision.</summary>
    public static readonly Limits Magnitude = new(-1e30, 1e30);

    public static string NoteOnDropped(Setting parameters, Setting change) =>
        $"protocol.parameters of {parameters.Origin} is not used, since {change.Origin} changes {change.Key.Name}.";

    public static double[]? ParametersIn(RawSettings settings) => settings[Parameters] is { } given ? Numbers(given) : null;

    /// <summary>Refuses parameters of the wrong number, which an evaluator would read as parts of other genomes.</summary>
    public static void RequireCount(RawSettings settings, Experiment experiment)
    {
        if (settings[Parameters] is not { } given || experiment.Parameters is not { } parameters) return;
        if (parameters.Length == experiment.ParameterCount) return;
        throw given.Refusal($"has {parameters.Length} numbers, but this protocol takes {experiment.ParameterCount}.");
    }

    /// <summary>A list of numbers that the kernel can hold.</summary>
    public static double[] Numbers(Setting list) => [.. list.Items().Select(item => item.Number(Magnitude))];

    /// <summary>Items as a <see cref="Setting.Value"/>.</summary>
    public static object[] List<T>(IEnumerable<T> items) => [.. items.Cast<object>()];
}
