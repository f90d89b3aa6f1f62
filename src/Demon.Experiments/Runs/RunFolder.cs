using Demon.Cluster.Calls;
using Demon.Cluster.Storage;
using Demon.Evolution;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>The files of one training. Each is replaced whole or not at all.</summary>
internal sealed record RunFolder(string Path)
{
    public const string ExperimentName = "experiment.toml";
    public const string ProtocolName = "protocol.json";
    public const string HistoryName = "history.csv";
    public const string ResultName = "result.json";
    public const string CheckpointsName = "checkpoints";
    public const string LogName = "demon.log";

    public string ExperimentPath => Inside(ExperimentName);

    public string ProtocolPath => Inside(ProtocolName);

    /// <summary>The best protocol at the last checkpoint. It is there until the run has finished.</summary>
    public string BestSoFarPath => Inside("best-so-far.json");

    public string HistoryPath => Inside(HistoryName);

    /// <summary>Only a run whose budget went beyond the ordinary search has this file.</summary>
    public string StartsPath => Inside("starts.csv");

    /// <summary>Only the run of an experiment with a <see cref="Experiment.Callable"/> has this file.</summary>
    public string EvaluationsPath => Inside(EvaluationFile.Name);

    public string ResultPath => Inside(ResultName);

    /// <summary>Holds the result of protocol.json while a finished run is being extended.</summary>
    public string PreviousResultPath => Inside("previous-result.json");

    public string CheckpointsPath => Inside(CheckpointsName);

    public bool HasCheckpoints => Directory.Exists(CheckpointsPath) && Directory.EnumerateFiles(CheckpointsPath).Any();

    /// <summary>False for a folder in which the user merely keeps an experiment.toml of their own.</summary>
    public bool HoldsRun =>
        File.Exists(ExperimentPath)
            && Array.Exists([FolderLock.FileName, CheckpointsName, HistoryName], name => System.IO.Path.Exists(Inside(name)));

    public string Inside(string name) => System.IO.Path.Combine(Path, name);

    public Experiment ReadExperiment() => Experiment.Read(TomlSettings.Read(ExperimentPath), RawSettings.Empty);

    /// <summary>Says so if the run's latest protocol and this experiment of the run disagree on what the parameters mean.</summary>
    public string? ConflictWith(Experiment experiment)
    {
        string path = File.Exists(BestSoFarPath) ? BestSoFarPath : ProtocolPath;
        Experiment? ReadProtocol() => Experiment.Read(ProtocolFile.Parse(TextFile.Read(path), path), RawSettings.Empty);
        return experiment.ConflictWith(ExperimentPath, () => UnlessDamaged(ReadProtocol), path);
    }

    /// <summary>The same for the run's champion and its experiment.toml.</summary>
    public string? ConflictOf(Experiment champion) =>
        champion.ConflictWith(ProtocolPath, () => UnlessDamaged(ReadExperiment), ExperimentPath);

    /// <summary>Null unless the run has finished.</summary>
    public Result? ReadResult(Scenario scenario) => File.Exists(ResultPath) ? scenario.ReadResult(ResultPath) : null;

    /// <summary>Generations of the ordinary search in the history, which is written with each checkpoint.</summary>
    public int GenerationsSaved() => HistoryFile.CountRows(HistoryPath).Ordinary;

    /// <summary>Empty if the run has had no starts but the ordinary search.</summary>
    public List<StartRecord> ReadStarts() => File.Exists(StartsPath) ? StartsFile.Read(StartsPath) : [];

    public List<GenerationRecord> ReadHistory() => HistoryFile.Read(HistoryPath);

    private static Experiment? UnlessDamaged(Func<Experiment?> read)
    {
        try
        {
            return read();
        }
        catch (BadInputException)
        {
            // A file that is missing or damaged contradicts nothing.
            return null;
        }
    }
}
