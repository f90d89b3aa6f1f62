using System.Diagnostics;
using System.Text.RegularExpressions;
using Demon.Cluster.Calls;
using Demon.Cluster.Standbys;
using Demon.Cluster.Storage;
using Demon.Experiments.Settings;
using Demon.Experiments.Sweeps;

namespace Demon.Experiments.Runs;

/// <summary>
/// The files of a run, a sweep or a reproduction that a standby copies: its plan, checkpoints, tables and results. The log, the status
/// and the report are each process's own.
/// </summary>
internal sealed partial class RunFiles : IRunFiles
{
    private const string IdName = ".run";
    private const long LargeTable = 1 << 20;

    // No checkpoint can make evaluations again, but only quick ones make a file so large.
    private const long ManyEvaluations = 32 << 20;

    private string? id;
    private string[]? points;
    private (long Value, long Counted) progress;

    private RunFiles(string path)
    {
        Path = path;
        if (HoldsPlan && File.Exists(IdPath)) id = File.ReadAllText(IdPath).Trim();
    }

    public string Path { get; }

    /// <summary>This process's values of the <see cref="Key.IsLocal"/> keys.</summary>
    public RawSettings LocalSettings { get; private init; } = RawSettings.Empty;

    public string? Id
    {
        get => id;
        set
        {
            AtomicFile.WriteText(IdPath, value + "\n");
            id = value;
        }
    }

    /// <summary>A thousand workers may ask at once, so it is counted at most once a second.</summary>
    public long RecentProgress => Stopwatch.GetElapsedTime(progress.Counted).TotalSeconds < 1 ? progress.Value : CountProgress();

    public bool IsFinished => Sweep is { } sweep
        ? SweepFolder.Holds(sweep.Path) && PointsOf(sweep).All(point => File.Exists(new RunFolder(point).ResultPath))
        : File.Exists(new RunFolder(Path).ResultPath);

    public TimeSpan? TimeLeft
    {
        get => field - Stopwatch.GetElapsedTime(0);
        set => field = value + Stopwatch.GetElapsedTime(0);
    }

    private bool HoldsPlan => Array.Exists(OutputFolder.Plans, name => File.Exists(System.IO.Path.Combine(Path, name)));

    private string IdPath => System.IO.Path.Combine(Path, IdName);

    private SweepFolder? Sweep =>
        OutputFolder.HoldsReproduction(Path) ? SweepFolder.OfReproduction(Path) : SweepFolder.Holds(Path) ? new SweepFolder(Path) : null;

    /// <summary>The folder of a coordinator, who holds its lock. A run gets its identity when it first listens.</summary>
    public static RunFiles OfCoordinator(string path, RawSettings? local = null)
    {
        RunFiles files = OfStandby(path, local);
        files.Id ??= Guid.NewGuid().ToString("N");
        return files;
    }

    /// <summary>The folder of a standby, who holds its lock.</summary>
    public static RunFiles OfStandby(string path, RawSettings? local = null) => new(path) { LocalSettings = local ?? RawSettings.Empty };

    /// <summary>Whether the folder holds a run that a standby could be a copy of, as a former coordinator's does.</summary>
    public static bool HoldsCopy(string path) => new RunFiles(path).Id is not null;

    /// <summary>Refuses a new folder for a standby in which a copy could replace anything, even below its top.</summary>
    public static void RequireFreeForCopy(string path)
    {
        OutputFolder.RequireFree(path);
        if (!Directory.Exists(path)) return;
        var files = new RunFiles(path);
        string[] parents = [path, SweepFolder.OfReproduction(path).Path];
        IEnumerable<string> folders = parents.Where(Directory.Exists).SelectMany(Directory.GetDirectories).Prepend(path);
        if (folders.SelectMany(files.FilesIn).FirstOrDefault() is { } found)
            throw new BadInputException($"{path} already holds {found}, which is never overwritten. Choose another folder.");
    }

    /// <summary>
    /// A run that is changed where no standby can follow is no longer a copy of the others, and must not be replaced by one.
    /// </summary>
    public static void Separate(string path) => File.Delete(new RunFiles(path).IdPath);

    public long CountProgress()
    {
        long generations = Folders().Sum(folder => (long)CheckpointStore.NewestGeneration(new RunFolder(folder).CheckpointsPath));
        progress = (generations, Stopwatch.GetTimestamp());
        return generations;
    }

    public IEnumerable<string> List() => HoldsPlan ? Folders().SelectMany(FilesIn) : [];

    public bool Includes(string name) => FileOfARun().IsMatch(name);

    public byte[] Vetted(string name, byte[] content) => CopiedExperiments.WithOwn(LocalSettings, name, content);

    public bool CanWait(string name, long length)
    {
        long large = name.EndsWith(EvaluationFile.Name, StringComparison.Ordinal) ? ManyEvaluations : LargeTable;
        return length > large && name.EndsWith(".csv", StringComparison.Ordinal) && !File.Exists(ResultBeside(name));
    }

    /// <summary>A plan comes before what follows from it, pages and evaluations before their checkpoint, and a result last.</summary>
    private static int PlaceInOrder(string name) =>
        OutputFolder.Plans.Contains(System.IO.Path.GetFileName(name)) ? 0
        : name.EndsWith(".page", StringComparison.Ordinal) || name.EndsWith(EvaluationFile.Name, StringComparison.Ordinal) ? 1
        : name.EndsWith(".checkpoint", StringComparison.Ordinal) ? 2
        : System.IO.Path.GetFileName(name) != RunFolder.ResultName ? 3
        : 4;

    [GeneratedRegex(
        """
        \A (runs/ ([A-Za-z0-9-]+/)? | point-[0-9]+/)?
        ( experiment\.toml | (history|starts|sweep|evaluations)\.csv
        | (sweep|reproduction|best-so-far|(previous-)?result|protocol(-earlier|-generation)?(-[0-9]+)*|runner-up-[0-9]+)\.json
        | checkpoints/generation-[0-9]+\.checkpoint | checkpoints/pages/[a-z0-9-]+\.page ) \z
        """,
        RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex FileOfARun();

    private string ResultBeside(string name) =>
        new RunFolder(System.IO.Path.GetDirectoryName(System.IO.Path.Combine(Path, name))!).ResultPath;

    private IEnumerable<string> Folders() => Sweep is { } sweep ? PointsOf(sweep).Prepend(sweep.Path).Prepend(Path).Distinct() : [Path];

    /// <summary>The folders that the grid names, which never change. Any other in there is the user's own.</summary>
    private string[] PointsOf(SweepFolder sweep) =>
        SweepFolder.Holds(sweep.Path) ? points ??= [.. sweep.ReadGrid().Points.Select(point => sweep.RunOf(point).Path)] : [];

    private IEnumerable<string> FilesIn(string folder)
    {
        // A run writes pages, then a checkpoint, then a result. Listed in the opposite order, a later one is never seen without the others.
        string checkpoints = new RunFolder(folder).CheckpointsPath;
        string[] places = [folder, checkpoints, System.IO.Path.Combine(checkpoints, PageStore.FolderName)];
        var options = new EnumerationOptions { IgnoreInaccessible = true };
        return places.Where(Directory.Exists).SelectMany(place => Directory.GetFiles(place, "*", options))
            .Select(file => System.IO.Path.GetRelativePath(Path, file).Replace('\\', '/'))
            .Where(Includes).OrderBy(PlaceInOrder).ThenBy(name => name, StringComparer.Ordinal);
    }
}
