using Demon.Evolution.Strategies;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>The champion and the result with which a run has ended, and their keeping while the run is extended.</summary>
internal static class FinishedRun
{
    /// <summary>The folder's result, if it is this experiment's and nothing is left to write.</summary>
    public static Result? Find(RunFolder folder, Experiment experiment)
    {
        if (ReadUnlessDamaged(folder.ResultPath, experiment) is not { } result) return null;
        if (result.ExperimentDigest != RunIdentity.OfResult(experiment) || !File.Exists(folder.ProtocolPath)) return null;

        // Only a checkpoint can mend the history. Without one, the whole search would be run again for it.
        bool startsAreMissing = result.Exploration is not null && !File.Exists(folder.StartsPath);
        bool historyIsBehind = startsAreMissing || HistoryFile.CountRows(folder.HistoryPath).All < AllGenerations(result);
        return historyIsBehind && folder.HasCheckpoints ? null : result;
    }

    /// <summary>The result of the champion in protocol.json, which an unfinished extension may have set aside.</summary>
    public static Result? LastResult(RunFolder folder, Experiment experiment) =>
        ReadUnlessDamaged(folder.ResultPath, experiment) ?? ReadUnlessDamaged(folder.PreviousResultPath, experiment);

    /// <summary>result.json marks a finished run, so it is set aside before an extension starts.</summary>
    public static void Reopen(RunFolder folder)
    {
        if (File.Exists(folder.ResultPath)) File.Move(folder.ResultPath, folder.PreviousResultPath, overwrite: true);
    }

    /// <summary>Writes the champion and then its result. An earlier champion that may be missed is kept beside them.</summary>
    /// <returns>The result as it was stored.</returns>
    public static Result Store(RunFolder folder, Experiment champion, Result result)
    {
        string protocol = ProtocolFile.Format(champion);
        bool replacesAnother = File.Exists(folder.ProtocolPath) && File.ReadAllText(folder.ProtocolPath) != protocol;
        if (replacesAnother && KeepEarlierChampion(folder, champion, result) is { } warning)
            result = result with { Warnings = [.. result.Warnings, warning] };

        FileUpdates.Write(folder.ProtocolPath, protocol);
        FileUpdates.Write(folder.ResultPath, Json.Format(result));
        File.Delete(folder.PreviousResultPath);
        return result;
    }

    /// <summary>Writes a budget's runners-up, in place of any earlier ones.</summary>
    public static List<RunnerUp> StoreRunnersUp(RunFolder folder, Experiment experiment, IReadOnlyList<Candidate> candidates)
    {
        static string FileOf(int number) => FormattableString.Invariant($"runner-up-{number}.json");
        List<RunnerUp> stored = [];
        foreach (Candidate candidate in candidates)
        {
            string file = FileOf(stored.Count + 1);
            FileUpdates.Write(folder.Inside(file), ProtocolFile.Format(experiment with { Parameters = candidate.Genome }));
            stored.Add(new RunnerUp(file, candidate.Start, candidate.Value));
        }

        for (int number = stored.Count + 1; number < Standings.Kept; number++) File.Delete(folder.Inside(FileOf(number)));
        return stored;
    }

    private static int? AllGenerations(Result result) => result.Generations + (result.Exploration?.Generations ?? 0);

    /// <summary>Copies protocol.json aside if it was clearly better, or was trained for something else.</summary>
    /// <returns>The warning that says so; null if it need not be kept.</returns>
    private static string? KeepEarlierChampion(RunFolder folder, Experiment champion, Result result)
    {
        if (WasForOtherPhysics(folder, champion))
        {
            return "experiment.toml was changed after the earlier champion was trained, so the two cannot be compared. " +
                $"That one is kept as {CopyAside(folder, "protocol-earlier")} in the run's folder.";
        }

        if (LastResult(folder, champion) is not { } earlier || !result.Headline().IsClearlyWorseThan(earlier.Headline())) return null;
        string name = CopyAside(folder, $"protocol-generation-{AllGenerations(earlier)}");
        Headline better = earlier.Headline();
        return $"The champion of generation {AllGenerations(earlier)} was better, with {better.Goal.Name} " +
            $"{better.Text(NumberFormat.Plain)}. It is kept as {name} in the run's folder.";
    }

    private static bool WasForOtherPhysics(RunFolder folder, Experiment champion)
    {
        static bool IsPhysics(Key key) =>
            key.OnResume == OnResume.Fixed && !SearchKeys.Includes(key) && key.Section != ProtocolKeys.Section;

        try
        {
            RawSettings stored = ProtocolFile.Parse(File.ReadAllText(folder.ProtocolPath), folder.ProtocolPath);
            return Experiment.Read(stored, RawSettings.Empty).Differences(champion).Any(IsPhysics);
        }
        catch (Exception error) when (error is BadInputException or DamagedFileException)
        {
            // A damaged file holds no champion.
            return false;
        }
    }

    /// <returns>The name of the copy of protocol.json. It replaces no other champion.</returns>
    private static string CopyAside(RunFolder folder, string stem)
    {
        string protocol = File.ReadAllText(folder.ProtocolPath);
        bool HoldsAnother(string file) => File.Exists(folder.Inside(file)) && File.ReadAllText(folder.Inside(file)) != protocol;

        string name = $"{stem}.json";
        for (int number = 2; HoldsAnother(name); number++) name = $"{stem}-{number}.json";
        FileUpdates.Write(folder.Inside(name), protocol);
        return name;
    }

    private static Result? ReadUnlessDamaged(string path, Experiment experiment)
    {
        try
        {
            return File.Exists(path) ? experiment.Scenario.ReadResult(path) : null;
        }
        catch (DamagedFileException)
        {
            // The last checkpoint gives the same result again.
            return null;
        }
    }
}
