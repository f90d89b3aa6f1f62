using System.Text;
using Demon.Evolution;
using Demon.Experiments.Scenarios;

namespace Demon.Experiments.Runs;

/// <summary>Keeps history.csv and starts.csv up with a training's checkpoints, at a cost that does not grow with the run.</summary>
internal sealed class RunTables(RunFolder folder, Goal goal, FileUpdates files)
{
    // A table of fewer rows is simply replaced each time.
    private const int ManyRows = 1024;

    private int historyRows;
    private long historyBytes;
    private bool historyHasStarts;
    private int startsWrittenAt;

    /// <summary>Whether both files show the last snapshot.</summary>
    public bool AreCurrent { get; private set; }

    /// <param name="snapshot">It must continue the one before.</param>
    /// <param name="isLast">True if no other may follow.</param>
    public void Write(TrainingSnapshot snapshot, bool isLast)
    {
        bool startsAreCurrent = snapshot.StartCount == 0 || ((isLast || StartsAreDue(snapshot)) && TryWriteStarts(snapshot));
        AreCurrent = (TryExtendHistory(snapshot.History) || TryReplaceHistory(snapshot.History)) && startsAreCurrent;
    }

    // Rows of running starts change, so the file cannot be extended. A long one waits for a generation for every four of its rows.
    private bool StartsAreDue(TrainingSnapshot snapshot) =>
        snapshot.StartCount < ManyRows || snapshot.History.Count - startsWrittenAt >= snapshot.StartCount / 4;

    private bool TryWriteStarts(TrainingSnapshot snapshot)
    {
        startsWrittenAt = snapshot.History.Count;
        return files.TryWrite(folder.StartsPath, StartsFile.Format(snapshot.Starts, goal));
    }

    private bool TryExtendHistory(IReadOnlyList<GenerationRecord> history)
    {
        if (historyRows < ManyRows || HistoryFile.HasStarts(history) != historyHasStarts) return false;
        string table = HistoryFile.Format(history, goal, skipped: historyRows);
        byte[] rows = Encoding.UTF8.GetBytes(table[(table.IndexOf('\n') + 1)..]);
        if (!FileUpdates.TryAppend(folder.HistoryPath, historyBytes, rows)) return false;
        historyRows = history.Count;
        historyBytes += rows.Length;
        return true;
    }

    private bool TryReplaceHistory(IReadOnlyList<GenerationRecord> history)
    {
        string table = HistoryFile.Format(history, goal);
        if (!files.TryWrite(folder.HistoryPath, table)) return false;
        historyRows = history.Count;
        historyBytes = Encoding.UTF8.GetByteCount(table);
        historyHasStarts = HistoryFile.HasStarts(history);
        return true;
    }
}
