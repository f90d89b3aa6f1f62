using System.Globalization;
using Demon.Evolution;
using Serilog;

namespace Demon.Cluster.Storage;

/// <summary>
/// The pages that all checkpoints of a long search share. A page is a file in the <see cref="CheckpointFormat"/>. No older checkpoint
/// could stand in for a damaged page, so each is kept twice.
/// </summary>
internal sealed class PageStore(string directory, string identity, ILogger log) : IPageStore
{
    public const string FolderName = "pages";

    private static readonly string[] Copies = ["a", "b"];

    private readonly Dictionary<string, int> counts = [];
    private readonly List<(string Path, byte[] Rows)> unwritten = [];

    public int Count(string journal) => counts.GetValueOrDefault(journal);

    /// <summary>It reaches the disk at the next <see cref="Flush"/>.</summary>
    public void Add(string journal, Action<BinaryWriter> write)
    {
        using var stream = new MemoryStream();
        write(new BinaryWriter(stream));
        byte[] rows = stream.ToArray();
        unwritten.AddRange(PathsOf(journal, Count(journal)).Select(path => (path, rows)));
        counts[journal] = Count(journal) + 1;
    }

    /// <exception cref="SetupException">No copy of the page is good.</exception>
    public BinaryReader Read(string journal, int page)
    {
        string[] paths = PathsOf(journal, page);
        byte[]?[] copies = Array.ConvertAll(paths, TryRead);
        byte[] rows = copies[0] ?? copies[1] ?? throw new SetupException(
            $"The last checkpoint needs {paths[0]} or {paths[1]}, and neither can be read. Restore one of them, " +
            $"or delete {Path.GetDirectoryName(directory)} to search again from the first generation.");
        foreach (string bad in paths.Where((_, copy) => copies[copy] is null))
        {
            log.Warning("{Path:l} is missing or corrupt; using its copy, and writing it again with the next checkpoint", bad);
            unwritten.Add((bad, rows));
        }

        counts[journal] = page + 1;
        return new BinaryReader(new MemoryStream(rows));
    }

    /// <exception cref="IOException">A page could not be written.</exception>
    public void Flush()
    {
        if (unwritten.Count > 0) AtomicFile.CreateDirectory(directory);
        foreach ((string path, byte[] rows) in unwritten) AtomicFile.Write(path, file => CheckpointFormat.Write(file, identity, rows));
        unwritten.Clear();
    }

    private string[] PathsOf(string journal, int page) => Array.ConvertAll(
        Copies, copy => Path.Combine(directory, string.Create(CultureInfo.InvariantCulture, $"{journal}-{page:D5}{copy}.page")));

    private byte[]? TryRead(string path)
    {
        try
        {
            byte[] file = File.ReadAllBytes(path);
            if (!CheckpointFormat.IsIntact(file)) return null;
            using BinaryReader reader = CheckpointFormat.Open(file, out string stored);
            return stored == identity ? reader.ReadBytes(file.Length) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
