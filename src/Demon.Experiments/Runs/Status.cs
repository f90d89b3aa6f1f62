namespace Demon.Experiments.Runs;

/// <summary>
/// A worker in a <see cref="Status"/>. Its rate is its share of the run's, by the evaluations that it has returned of late.
/// </summary>
internal sealed record WorkerRow(string Name, int Threads, string State, double EventsPerSecond, long Evaluations)
{
    public const string Silent = "silent";
}

/// <summary>A standby in a <see cref="Status"/>. It is so many seconds behind only once it has a copy, and until then NaN.</summary>
internal sealed record StandbyRow(string Name, string Address, string State, long GenerationsBehind, double SecondsBehind)
{
    public string Lag() => double.IsFinite(SecondsBehind)
        ? $"{GenerationsBehind} {(GenerationsBehind == 1 ? "generation" : "generations")}, {Progress.Duration(SecondsBehind)}"
        : "no copy yet";
}

/// <summary>The latest generation of a training that is under way. Its history.csv follows only with the next checkpoint.</summary>
/// <param name="Folder">The name of its run folder.</param>
/// <param name="Generation">Generations that its ordinary search has completed.</param>
/// <param name="Events">Spent since the start of the run.</param>
/// <param name="Value">Of its best protocol so far.</param>
internal sealed record TrainingRow(string Folder, int Generation, long Events, double Value);

/// <summary>The content of <c>status.json</c>.</summary>
internal sealed record Status(int Format, DateTimeOffset Updated, string? Address, ProgressState Progress, WorkerRow[] Workers)
{
    public const string FileName = "status.json";

    /// <summary>Who wrote it. Just after a resumption that is still the earlier command.</summary>
    public string? Process { get; init; }

    public IReadOnlyList<TrainingRow> Trainings { get; init; } = [];

    public IReadOnlyList<StandbyRow> Standbys { get; init; } = [];

    /// <summary>Whether a standby wrote it. It then says only which coordinator that follows, as the address.</summary>
    public bool IsStandby { get; init; }

    public bool LacksWorkers() => Workers.All(worker => worker.State == WorkerRow.Silent);
}
