using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;

namespace Demon.Experiments.Sweeps;

/// <summary>The files of a sweep: its grid, its table of results, and a run folder for each point.</summary>
internal sealed record SweepFolder(string Path)
{
    public const string GridName = "sweep.json";
    public const string TableName = "sweep.csv";
    public const string ReproductionRunsName = "runs";

    public string GridPath => System.IO.Path.Combine(Path, GridName);

    public string TablePath => System.IO.Path.Combine(Path, TableName);

    /// <summary>A reproduction keeps its trainings as a sweep.</summary>
    public static SweepFolder OfReproduction(string folder) => new(System.IO.Path.Combine(folder, ReproductionRunsName));

    public static bool Holds(string folder) => File.Exists(new SweepFolder(folder).GridPath);

    public static string Format(SweepGrid grid) => Json.Format(Json.Merge(new { Format = StoredFormat.Version }, grid));

    public RunFolder RunOf(SweepPoint point) => new(System.IO.Path.Combine(Path, point.Folder));

    public SweepGrid ReadGrid()
    {
        SweepGrid grid = Json.ReadStored<SweepGrid>(GridPath);
        return grid.Points.All(point => point is not null && point.Values.Count == grid.Keys.Count && IsPlainName(point.Folder)) ? grid
            : throw new DamagedFileException(GridPath, "each point needs a folder of its own and a value for each key.");
    }

    public void WriteGrid(SweepGrid grid) => AtomicFile.WriteText(GridPath, Format(grid));

    private static bool IsPlainName(string folder) =>
        folder.Length > 0 && folder.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '-');
}
