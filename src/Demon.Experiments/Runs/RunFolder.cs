using System.Globalization;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using nietras.SeparatedValues;

namespace Demon.Experiments.Runs;

/// <summary>The files of one training. Each is replaced whole or not at all.</summary>
internal sealed record RunFolder(string Path)
{
    public const string ExperimentName = "experiment.toml", ProtocolName = "protocol.json", HistoryName = "history.csv";
    public const string ResultName = "result.json", CheckpointsName = "checkpoints";

    private static readonly string[] HistoryColumns = ["generation", "events", "power", "best", "median", "mutation", "diverged"];

    public string ExperimentPath => Inside(ExperimentName);

    public string ProtocolPath => Inside(ProtocolName);

    public string HistoryPath => Inside(HistoryName);

    public string ResultPath => Inside(ResultName);

    public string CheckpointsPath => Inside(CheckpointsName);

    /// <summary>False for a folder in which the user merely keeps an experiment.toml of their own.</summary>
    public bool HoldsRun =>
        File.Exists(ExperimentPath)
            && Array.Exists([FolderLock.FileName, CheckpointsName, HistoryName], name => System.IO.Path.Exists(Inside(name)));

    public string Inside(string name) => System.IO.Path.Combine(Path, name);

    public Experiment ReadExperiment() => Experiment.Read(TomlSettings.Read(ExperimentPath), RawSettings.Empty);

    /// <summary>Null unless the run has finished.</summary>
    public Result? ReadResult(Scenario scenario) => File.Exists(ResultPath) ? scenario.ReadResult(ResultPath) : null;

    /// <summary>Rows of the history, which is written with each checkpoint.</summary>
    public int GenerationsSaved() => File.Exists(HistoryPath) ? File.ReadLines(HistoryPath).Skip(1).Count(line => line.Length > 0) : 0;

    public List<GenerationRecord> ReadHistory()
    {
        using SepReader reader = Sep.New(',').Reader().FromText(TextFile.Read(HistoryPath, 1 << 30));
        List<GenerationRecord> history = [];
        foreach (SepReader.Row row in reader)
        {
            double[] cells = Array.ConvertAll(
                row[HistoryColumns].ToStringsArray(), cell => cell == "" ? double.NaN : double.Parse(cell, CultureInfo.InvariantCulture));
            history.Add(new GenerationRecord((int)cells[0], (long)cells[1], cells[2], cells[3], cells[4], cells[5], (int)cells[6]));
        }

        return history;
    }

    public void WriteHistory(IEnumerable<GenerationRecord> history) => AtomicFile.WriteText(HistoryPath, Csv.Format(
        HistoryColumns,
        history.Select(row => (object?[])[row.Generation, row.Cost, row.Incumbent, row.Best, row.Median, row.Mutation, row.Diverged])));
}
