using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Sources;

/// <summary>Makes the experiment of <c>train --from</c>, which starts from a trained protocol.</summary>
internal static class TrainedStart
{
    /// <param name="trained">The source of the protocol.</param>
    /// <param name="fileOrPreset">The experiment; null for the one that the protocol was trained in.</param>
    /// <param name="overrides">section.key=VALUE.</param>
    public static Experiment Load(string trained, string? fileOrPreset, params IEnumerable<string> overrides)
    {
        Experiment start = Source.Load(trained);
        var trainedName = SourceName.Resolve(trained);
        var name = SourceName.Resolve(fileOrPreset ?? trained);
        RawSettings given = name.ReadExperiment();
        RawSettings changes = Overrides.Parse(overrides);
        if (changes.Where(GivesParameters).Settings is [var second, ..])
            throw second.Refusal("cannot be set beside --from, which gives the parameters.");

        // What the experiment leaves open about the protocol is taken from the trained one. What it states must agree.
        RawSettings settings = given.With(changes);
        RequireSameScenario(start, trained, settings);
        RequireSameShape(start, trained, settings.Where(key => IsOfProtocol(key) && !GivesParameters(key)));
        List<string> notes = [];
        RawSettings protocol = start.ProtocolFor(settings, trained, notes);
        RawSettings combined = new([.. given.Where(key => !IsOfProtocol(key)).Settings, .. protocol.Settings]);
        var experiment = Experiment.Read(combined, changes.Where(key => !IsOfProtocol(key)));
        return experiment.Noting(trainedName.NotesOnProtocol.Concat(trainedName.Notes.Union(name.Notes))
            .Concat(experiment.Units.NotesOnChangeFrom(start.ToSettings())).Concat(notes));
    }

    private static bool GivesParameters(Key key) => KnownKeys.All.Any(known => known.GivesParameters && known.Covers(key));

    private static bool IsOfProtocol(Key key) => key.Section == ProtocolKeys.Section;

    private static void RequireSameScenario(Experiment start, string trained, RawSettings settings)
    {
        Scenario scenario = ScenarioTable.For(settings);
        if (scenario == start.Scenario) return;
        throw new BadInputException(
            $"The protocol of {trained} is for {start.Scenario.Description}, and this experiment for {scenario.Description}. " +
            "Train without --from.");
    }

    private static void RequireSameShape(Experiment start, string trained, RawSettings stated)
    {
        RawSettings own = start.ToSettings(trained);
        foreach (Setting setting in stated.Settings)
        {
            bool changesShape = Experiment.Read(own, new RawSettings([setting])).Differences(start).Any(IsOfProtocol);
            if (!changesShape) continue;
            string trainedValue = own[setting.Key] is { } known ? TomlText.Of(known.Value) : "none";
            throw setting.Refusal(
                $"is {TomlText.Of(setting.Value)}, but the protocol of {trained} has {trainedValue}. " +
                "--from needs a protocol of the same shape: remove the key, or train without --from.");
        }
    }
}
