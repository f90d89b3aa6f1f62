using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Reports;
using Demon.Reports.Figures;
using Microsoft.Win32.SafeHandles;
using nietras.SeparatedValues;

namespace Demon.Watch;

/// <summary>What the live page needs of a history.csv. A long one grows each second, so only its new rows are read.</summary>
internal sealed class GrowingHistory
{
    private readonly List<Point> scores = [];
    private byte[] header = [];
    private byte[] lastLine = [];
    private long bytesRead;

    public IReadOnlyList<Point> Scores => scores;

    /// <summary>It is null while there are no rows.</summary>
    public TrainingRow? Last { get; private set; }

    /// <returns>This history with the file's new rows, or a new one if the file no longer continues it.</returns>
    public GrowingHistory Continue(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        bool continues = BytesAt(file, 0, header.Length).SequenceEqual(header)
            && BytesAt(file, bytesRead - lastLine.Length, lastLine.Length).SequenceEqual(lastLine);
        GrowingHistory history = continues ? this : new GrowingHistory();
        history.Add(BytesAt(file, history.bytesRead, RandomAccess.GetLength(file) - history.bytesRead), path);
        return history;
    }

    private static ReadOnlySpan<byte> BytesAt(SafeFileHandle file, long offset, long count)
    {
        byte[] bytes = new byte[count];
        return bytes.AsSpan(0, RandomAccess.Read(file, bytes, offset));
    }

    private void Add(ReadOnlySpan<byte> added, string path)
    {
        // The last line may still be on its way.
        ReadOnlySpan<byte> lines = added[..(added.LastIndexOf((byte)'\n') + 1)];
        if (lines.IsEmpty) return;

        using SepReader table = Sep.New(',').Reader().FromText(TextFile.Decode([.. header, .. lines], path));
        List<GenerationRecord> rows = HistoryFile.Read(table);
        scores.AddRange(SearchFigures.Scores(rows));
        int ordinaryGenerations = (Last?.Generation ?? 0) + rows.Count(row => row.Starts == 0);
        if (rows is [.., var last]) Last = new TrainingRow("", ordinaryGenerations, last.Cost, last.Incumbent);

        if (bytesRead == 0) header = [.. lines[..(lines.IndexOf((byte)'\n') + 1)]];
        lastLine = [.. lines[(lines[..^1].LastIndexOf((byte)'\n') + 1)..]];
        bytesRead += lines.Length;
    }
}
