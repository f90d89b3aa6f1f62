using System.Globalization;
using Demon.Evolution;
using Serilog;
using Serilog.Core;

namespace Demon.Cluster.Storage;

/// <summary>
/// The last few checkpoints of one search, in one folder. The caller keeps other processes out with a <see cref="FolderLock"/>.
/// </summary>
/// <param name="directory">Created at the first save.</param>
/// <param name="identity">All that determines the search but its number of generations. A checkpoint with another is refused.</param>
internal sealed class CheckpointStore(string directory, string identity)
{
    public const int Kept = 3;

    private const string Prefix = "generation-", Extension = ".checkpoint";

    /// <summary>The generation of the checkpoint last loaded or saved, or -1.</summary>
    public int Generation { get; private set; } = -1;

    /// <summary>For <see cref="Training.Save"/>. Its new pages are written before the next checkpoint.</summary>
    public PageStore Pages { get; private set; } = NewPages(directory, identity, Logger.None);

    /// <summary>Deletes an old checkpoint. Tests replace it, since no permission stops a superuser.</summary>
    public Action<string> DeleteFile { get; init; } = File.Delete;

    /// <summary>The generation of the newest checkpoint, by its name alone; 0 if there is none.</summary>
    public static int NewestGeneration(string directory) => NewestFirst(directory).FirstOrDefault().Generation;

    /// <summary>The format and the identity of the checkpoint that <see cref="Load"/> would read, or null if it would read none.</summary>
    /// <exception cref="SetupException">A checkpoint cannot be read.</exception>
    public static (int Version, string Identity)? NewestHeader(string directory)
    {
        byte[]? newest = NewestFirst(directory).Select(file => Read(file.Path)).FirstOrDefault(file => CheckpointFormat.IsIntact(file));
        if (newest is null || CheckpointFormat.VersionOf(newest) > CheckpointFormat.Version) return null;
        using BinaryReader reader = CheckpointFormat.Open(newest, out string stored);
        return (CheckpointFormat.VersionOf(newest), stored);
    }

    /// <summary>
    /// The training in the newest good checkpoint, with a warning for each bad one. Null if there is no good one: a search is
    /// deterministic, so starting it again loses nothing but time.
    /// </summary>
    /// <exception cref="SetupException">The checkpoints have a newer format, or belong to another search.</exception>
    public Training? Load(IProblem problem, SearchSettings settings, ILogger log)
    {
        SetupException? perhapsNewer = null;
        List<(int Generation, string Path)> files = NewestFirst(directory);
        foreach ((_, string path) in files)
        {
            byte[] file = Read(path);
            int version = CheckpointFormat.VersionOf(file);
            if (!CheckpointFormat.IsIntact(file))
            {
                if (version > CheckpointFormat.Version) perhapsNewer ??= Newer(path, version);
                log.Warning("The checkpoint {Path:l} is truncated or corrupt; trying the one before it", path);
                continue;
            }

            if (version > CheckpointFormat.Version) throw Newer(path, version);
            Pages = NewPages(directory, identity, log);
            Training training = Decode(path, file, problem, settings);
            Generation = training.Generation;
            return training;
        }

        if (perhapsNewer is not null) throw perhapsNewer;
        if (files.Count > 0) log.Warning("No checkpoint in {Directory:l} is good; starting again from the first generation", directory);
        return null;
    }

    /// <exception cref="IOException">The checkpoint could not be written; the earlier ones are untouched.</exception>
    public void Save(int generation, ReadOnlyMemory<byte> state)
    {
        AtomicFile.CreateDirectory(directory);
        Pages.Flush();

        // Listed before the write, which fails if the folder has been lost: so a new owner's files are never on the list.
        string[] superseded = Superseded(generation);
        string name = string.Create(CultureInfo.InvariantCulture, $"{Prefix}{generation:D7}{Extension}");
        AtomicFile.Write(Path.Combine(directory, name), file => CheckpointFormat.Write(file, identity, state.Span));
        Generation = generation;
        foreach (string path in superseded) TryDelete(path);
    }

    private void TryDelete(string path)
    {
        try
        {
            DeleteFile(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // A backup program or a virus scanner may have it open. It does no harm, and the next save tries again.
        }
    }

    private string[] Superseded(int generation)
    {
        List<(int Generation, string Path)> files = NewestFirst(directory);
        var old = files.Where(file => file.Generation < generation).Skip(Kept - 1);

        // Files of later generations are the damaged ones that Load passed over. They must not push out good ones.
        var damaged = files.Where(file => file.Generation > generation);
        string[] drafts = Directory.GetFiles(directory, $"{Prefix}*{AtomicFile.DraftSuffix}");
        return [.. old.Concat(damaged).Select(file => file.Path), .. drafts];
    }

    private static PageStore NewPages(string directory, string identity, ILogger log) =>
        new(Path.Combine(directory, PageStore.FolderName), identity, log);

    private static SetupException Newer(string path, int version) =>
        new($"{path} has format {version}, and this release reads format {CheckpointFormat.Version}. Resume it with a newer release.");

    // A file that cannot be read may be perfectly good, so it is not passed over and then deleted like a damaged one.
    private static byte[] Read(string path)
    {
        try
        {
            return File.ReadAllBytes(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SetupException($"Cannot read {path}: {error.Message} Make it readable, or delete it to use the one before.", error);
        }
    }

    private Training Decode(string path, byte[] file, IProblem problem, SearchSettings settings)
    {
        string foreign = $"{path} belongs to a search with other settings. Restore the settings, or start in a new folder.";
        try
        {
            using BinaryReader reader = CheckpointFormat.Open(file, out string stored);
            if (stored != identity) throw new SetupException(foreign);
            return Training.Load(problem, settings, reader, CheckpointFormat.VersionOf(file), Pages);
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new SetupException(foreign, error);
        }
    }

    private static List<(int Generation, string Path)> NewestFirst(string directory)
    {
        List<(int Generation, string Path)> files = [];
        if (!Directory.Exists(directory)) return files;
        foreach (string path in Directory.GetFiles(directory, $"{Prefix}*{Extension}"))
        {
            string number = Path.GetFileNameWithoutExtension(path)[Prefix.Length..];
            if (int.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out int generation)) files.Add((generation, path));
        }

        files.Sort((a, b) => b.Generation.CompareTo(a.Generation));
        return files;
    }
}
