using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Sources;

/// <summary>Loads the protocol that a command is to evaluate, analyse or export.</summary>
internal static class Source
{
    /// <summary>An experiment whose <see cref="Experiment.Parameters"/> are known.</summary>
    public static Experiment Load(string source, params IEnumerable<string> overrides)
    {
        var name = SourceName.Resolve(source);
        RawSettings given = name.ReadProtocol();
        RawSettings changes = Overrides.Parse(overrides);
        var experiment = Experiment.Read(given, changes);
        experiment = experiment with { Parameters = experiment.Parameters ?? experiment.DesignedParameters() };
        if (experiment.Parameters is null)
        {
            string refusal = $"{source} gives no parameters for its protocol, which takes {experiment.ParameterCount}. " +
                "Train it and name the run's folder, or set protocol.parameters.";
            throw new BadInputException(string.Join(' ', experiment.Notes.Append(refusal)));
        }

        IEnumerable<string> idleKeys = changes.Settings
            .Where(setting => setting.Key.Section == SearchKeys.Section)
            .Select(setting => $"{setting.Key.Name} has no effect outside a training. [simulation] sets the length of a measurement.");
        IEnumerable<string> rescaling = experiment.Units.NotesOnChangeFrom(given);
        string?[] doubts = [name.Run?.ConflictOf(experiment), experiment.Flaw()];
        return experiment.Noting([.. name.Notes, .. name.NotesOnProtocol, .. rescaling, .. idleKeys, .. doubts.OfType<string>()]);
    }
}
