using Demon.Cluster.Calls;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Serilog;
using Serilog.Core;

namespace Demon.Cluster.Library;

/// <summary>Opens the checkpoints of a library's search, and refuses those that the objective and the settings cannot continue.</summary>
internal sealed class SearchFolder(string path, SampledProblem problem, ComputePool pool, ILogger log)
{
    private SearchSettings Settings => problem.TrainingSettings;

    public static string EvaluationsIn(string folder) => Path.Combine(folder, EvaluationFile.Name);

    /// <summary>The store, and the training in it or a new one.</summary>
    /// <exception cref="SetupException">The checkpoints belong to another search, or have gone further than this one may.</exception>
    public async Task<(CheckpointStore Store, Training Training)> OpenAsync(CancellationToken cancellation)
    {
        SearchIdentity identity = problem.Identity(await pool.EvaluateAsync(problem.Probe, cancellation).ConfigureAwait(false));
        (int Version, string Identity)? stored = CheckpointStore.NewestHeader(path);
        if (stored is { Identity: var text } && identity.Objection(text, path) is { } objection) throw new SetupException(objection);

        // Without a checkpoint, nothing shows that the scores on record are this objective's.
        if (stored is null) File.Delete(EvaluationsIn(path));

        // A folder keeps the identity that it has, because the pages of its history carry that too.
        string kept = stored?.Identity ?? identity.ToString();
        var store = new CheckpointStore(path, kept);
        if (store.Load(problem, Settings, log) is not { } training) return (store, new Training(problem, Settings));

        CheckExtent(training);
        if (stored is { Version: 1 }) log.Warning("The checkpoints in {Path:l} know the objective only by its score of Start", path);
        else if (training.BudgetUsed is null) await CheckBestSeenAsync(kept, cancellation).ConfigureAwait(false);
        else await CheckBestOfBudgetAsync(training, cancellation).ConfigureAwait(false);
        return (store, training);
    }

    private void CheckExtent(Training training)
    {
        string search = $"The search in {path}";
        if (training.FixedGenerations is { } generations && generations != Settings.Generations)
            throw new SetupException($"{search} has built on its first {generations} generations; keep Generations, and raise Budget.");
        if (training.OrdinaryGenerations > Settings.Generations)
            throw new SetupException($"{search} is at generation {training.OrdinaryGenerations}; ask for at least as many.");
        long least = Training.LeastBudget(problem, Settings with { LeavesOutOrdinarySearch = false });
        if (training.OrdinaryGenerations > 0 && Settings.Budget is not null && !problem.BudgetCovers(least))
            throw new SetupException($"{search} began without a budget, and needs one of {least + problem.ScoresOutsideTraining}.");
        if (training.BudgetUsed is { } used && !problem.BudgetCovers(used))
            throw new SetupException($"{search} needs a Budget of {used + problem.ScoresOutsideTraining} or more by now.");
    }

    /// <summary>The best genome of a budget must repeat its score on the noise that all reviews share.</summary>
    private async Task CheckBestOfBudgetAsync(Training training, CancellationToken cancellation)
    {
        ulong key = NoiseKey.For(Settings.Seed, Purpose.Review);
        double present = await ScoreAsync(problem.Selection(0), training.Incumbent, key, cancellation).ConfigureAwait(false);
        double stored = training.History[^1].Incumbent;
        if (!present.Equals(stored)) throw OtherScore(stored, present);
    }

    /// <summary>The best genome that the ordinary search has seen must repeat its score on the noise of its generation.</summary>
    private async Task CheckBestSeenAsync(string identity, CancellationToken cancellation)
    {
        // With constraints, a generation's winner is not the genome with its best value, so the history does not have that.
        if (problem.Scoring(0).Constraints.Count > 0) return;

        // A stopped copy goes to its final, whose last genome is the best seen.
        Training copy = new CheckpointStore(path, identity).Load(problem, Settings, Logger.None)!;
        copy.Stop();
        Round final = copy.Ask()!;
        double[] genome = final.Genome(final.Count - 1).ToArray();

        // It comes from the best generation, unless that was stored in format 1, which kept no such genome.
        SetupException? refusal = null;
        foreach (GenerationRecord record in copy.History.Where(row => double.IsFinite(row.Best)).OrderByDescending(row => row.Best))
        {
            ulong key = NoiseKey.For(Settings.Seed, Purpose.Scoring, record.Generation - 1);
            double present = await ScoreAsync(problem.Scoring(0), genome, key, cancellation).ConfigureAwait(false);
            if (present == record.Best) return;
            refusal ??= OtherScore(record.Best, present);
        }

        if (refusal is not null) throw refusal;
    }

    private async Task<double> ScoreAsync(Workload workload, double[] genome, ulong key, CancellationToken cancellation)
    {
        Round round = Round.Of(workload, [genome], key);
        return Tally.ReadAll(await pool.EvaluateAsync(round, cancellation).ConfigureAwait(false), round)[0].Shown;
    }

    private SetupException OtherScore(double stored, double present) =>
        new(SearchIdentity.OtherObjective(path, "its score of the best genome so far", stored, present));
}
