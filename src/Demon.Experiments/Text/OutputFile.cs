using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;

namespace Demon.Experiments.Text;

/// <summary>The file that an export goes to. It may replace an earlier export, but never what it is made from.</summary>
internal static class OutputFile
{
    public static void RequireWritable(string path, params IEnumerable<string?> sources)
    {
        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            throw new BadInputException($"--out needs the name of a file, and \"{path}\" is none.");
        string full = Path.GetFullPath(path);
        var run = new RunFolder(Path.GetDirectoryName(full)!);
        bool ofARun = Directory.Exists(run.CheckpointsPath) || run.HoldsRun
            ? ((string[])[run.ExperimentPath, run.ProtocolPath, run.HistoryPath, run.ResultPath]).Contains(full)
            : SweepFolder.Holds(run.Path) && Path.GetFileName(full) is SweepFolder.GridName or SweepFolder.TableName;
        if (ofARun || sources.Any(source => File.Exists(source) && full == Path.GetFullPath(source)))
            throw new BadInputException(
                $"{path} is {(ofARun ? "part of a run" : "the source of this export")}, and is never overwritten. Choose another name.");

        // The file is renamed into place, which would replace a device such as /dev/stdout rather than write to it.
        if (full.StartsWith("/dev/", StringComparison.Ordinal) && !full.StartsWith("/dev/shm/", StringComparison.Ordinal))
            throw new BadInputException($"--out needs an ordinary file, not the device {path}.");
    }

    public static void Write(string path, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        AtomicFile.WriteText(path, text);
    }
}
