using System.Text;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>
/// The digests by which a checkpoint and a result know their experiment. They are stored, so they must never change. A key therefore
/// counts only where it differs from its default, and a run that was stored before the key existed keeps its digests.
/// </summary>
internal static class RunIdentity
{
    /// <summary>The keys of format 1, whose digests counted them at any value. Never add to this list.</summary>
    private static readonly HashSet<string> AlwaysCounted =
    [
        "seed", "oscillator.quality", "oscillator.frequency", "oscillator.temperature", "oscillator.stiffness",
        "feedback.interval", "feedback.delay", "feedback.position_noise", "feedback.velocity_noise", "feedback.travel", "feedback.gain",
        "protocol.kind", "protocol.inputs", "protocol.hidden", "protocol.bias", "protocol.layer_norm", "protocol.symmetric",
        "protocol.linear_path", "protocol.axes", "protocol.parameters",
        "simulation.integrator", "simulation.substeps", "simulation.events", "simulation.burn_in",
        "search.algorithm", "search.population", "search.parents", "search.mutation", "search.adapt", "search.generations",
        "search.events", "search.max_events", "search.fitness", "search.excursion",
    ];

    /// <summary>The same for experiments whose checkpoints are interchangeable.</summary>
    public static string OfSearch(Experiment experiment) => Digest(experiment.Values().Where(pair => pair.Key.OnResume == OnResume.Fixed));

    /// <summary>The same for experiments that end in the same result.</summary>
    public static string OfResult(Experiment experiment) => Digest(experiment.Values());

    public static string Digest(IEnumerable<(Key Key, object? Value)> values)
    {
        List<string> lines = [];
        foreach ((Key key, object? value) in values)
        {
            // Runs were stored with their controls in any order and no key for it. RunFolder.ConflictWith guards the order instead.
            if (value is null || key == GeneralKeys.Format || !key.IsInIdentity) continue;
            string text = TomlText.Of(value);
            bool isDefault = key.WrittenDefault is { } otherwise && TomlText.Of(otherwise) == text;
            if (!isDefault || AlwaysCounted.Contains(key.Name)) lines.Add($"{key.Name}={text}");
        }

        lines.Sort(StringComparer.Ordinal);
        return Convert.ToHexStringLower(Sha256.Of(Encoding.UTF8.GetBytes(string.Join('\n', lines))));
    }
}
