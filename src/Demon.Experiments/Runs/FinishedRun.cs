using Demon.Evolution.Strategies;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Exchange;
using Demon.Experiments.Scenarios;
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

    /// <summary>Writes the champion and then its result. An earlier champion that was clearly better is kept beside them.</summary>
    /// <returns>The result as it was stored.</returns>
    public static Result Store(RunFolder folder, Experiment champion, Result result)
    {
        string protocol = ProtocolFile.Format(champion);
        if (File.Exists(folder.ProtocolPath) && LastResult(folder, champion) is { } earlier
            && result.Headline().IsClearlyWorseThan(earlier.Headline()) && File.ReadAllText(folder.ProtocolPath) != protocol)
        {
            result = result with { Warnings = [.. result.Warnings, KeepEarlierChampion(folder, earlier)] };
        }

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

    /// <returns>The warning that says so.</returns>
    private static string KeepEarlierChampion(RunFolder folder, Result earlier)
    {
        string name = $"protocol-generation-{AllGenerations(earlier)}.json";
        FileUpdates.Write(folder.Inside(name), File.ReadAllText(folder.ProtocolPath));
        Headline better = earlier.Headline();
        return $"The champion of generation {AllGenerations(earlier)} was better, with {better.Goal.Name} " +
            $"{better.Text(NumberFormat.Plain)}. It is kept as {name} in the run's folder.";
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
