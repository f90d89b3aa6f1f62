using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.Win32.SafeHandles;

namespace Demon.Cluster.Storage;

/// <summary>What an <see cref="OwnerRecord"/> holds.</summary>
/// <param name="Process">Who uses the folder.</param>
/// <param name="Folder">The folder's full path, as that process sees it. This tells a copy from the original.</param>
/// <param name="Enclosing">
/// The relative path of that process's record in an enclosing folder, if any. Then only that one has a heartbeat, so that the points of a
/// sweep do not each write to the disk every second.
/// </param>
internal sealed record Owner(ProcessIdentity Process, string Folder, string? Enclosing);

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower, RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true, IgnoreReadOnlyProperties = true)]
[JsonSerializable(typeof(Owner))]
internal sealed partial class OwnerJson : JsonSerializerContext;

/// <summary>
/// A file that says who uses a folder. Its time of modification is the heartbeat. Each record has a name of its own, so an owner
/// never writes to another's, and one whose record has been deleted knows that it has lost the folder.
/// </summary>
internal sealed record OwnerRecord(string Path)
{
    private const string Prefix = ".owner-";
    private const int LargestFile = 1 << 16;

    public string Folder => System.IO.Path.GetDirectoryName(Path)!;

    public static OwnerRecord[] AllIn(string folder) =>
        [.. Directory.GetFiles(folder, Prefix + "*").Select(path => new OwnerRecord(path))];

    public static OwnerRecord Create(string folder, OwnerRecord? enclosing)
    {
        var record = new OwnerRecord(System.IO.Path.Combine(folder, $"{Prefix}{Guid.NewGuid():N}"));
        string? relative = enclosing is null ? null : System.IO.Path.GetRelativePath(folder, enclosing.Path);
        var owner = new Owner(ProcessIdentity.Current, folder, relative);
        try
        {
            using SafeFileHandle file = record.Open(FileMode.CreateNew, FileAccess.Write);
            RandomAccess.Write(file, JsonSerializer.SerializeToUtf8Bytes(owner, OwnerJson.Default.Owner), fileOffset: 0);
            return record;
        }
        catch (IOException)
        {
            record.Delete();
            throw;
        }
    }

    /// <summary>Null if the record is gone, half written or damaged.</summary>
    public Owner? Read()
    {
        try
        {
            using SafeFileHandle file = Open(FileMode.Open, FileAccess.Read);
            byte[] content = new byte[LargestFile];
            int length = RandomAccess.Read(file, content, fileOffset: 0);
            return JsonSerializer.Deserialize(content.AsSpan(0, length), OwnerJson.Default.Owner);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or JsonException)
        {
            return null;
        }
    }

    /// <summary>The time of the last heartbeat, or null if the record is gone.</summary>
    public DateTime? LastHeartbeat()
    {
        try
        {
            // NFS may answer a question about a path from its cache, but asks the server when a file is opened.
            using SafeFileHandle file = Open(FileMode.Open, FileAccess.Read);
            return File.GetLastWriteTimeUtc(file);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
        catch (UnauthorizedAccessException)
        {
            return File.GetLastWriteTimeUtc(Path);
        }
    }

    /// <summary>Rewrites the first byte. That needs no free space, and never brings a deleted record back.</summary>
    public void WriteHeartbeat()
    {
        try
        {
            using SafeFileHandle file = Open(FileMode.Open, FileAccess.Write);
            RandomAccess.Write(file, "{"u8, fileOffset: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The next write of a result reports a lost folder or a failing disk.
        }
    }

    public void Delete() => File.Delete(Path);

    private SafeFileHandle Open(FileMode mode, FileAccess access) =>
        File.OpenHandle(Path, mode, access, FileShare.ReadWrite | FileShare.Delete);
}
