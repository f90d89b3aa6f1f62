using System.Buffers.Binary;
using System.Numerics;
using System.Text;
using Demon.Evolution;

namespace Demon.Cluster.Storage;

/// <summary>
/// A checkpoint file: the eight bytes <c>DEMONCKP</c>, the version, the identity of the search, its state, and a CRC-32C of all that.
/// Every version keeps the first two and the last, so that a newer file can be told from a damaged one.
/// </summary>
internal static class CheckpointFormat
{
    public const int Version = StateFormat.Version;

    private const int HeaderLength = 12;

    private static ReadOnlySpan<byte> Magic => "DEMONCKP"u8;

    public static void Write(Stream file, string identity, ReadOnlySpan<byte> state)
    {
        using var header = new MemoryStream();
        using var writer = new BinaryWriter(header, Encoding.UTF8);
        writer.Write(Magic);
        writer.Write(Version);
        writer.Write(identity);
        byte[] head = header.ToArray(), checksum = new byte[sizeof(uint)];
        BinaryPrimitives.WriteUInt32LittleEndian(checksum, ~Crc(Crc(uint.MaxValue, head), state));
        file.Write(head);
        file.Write(state);
        file.Write(checksum);
    }

    /// <summary>The version that a file claims, or 0 if it is no checkpoint.</summary>
    public static int VersionOf(ReadOnlySpan<byte> file) =>
        file.Length >= HeaderLength && file.StartsWith(Magic) ? BinaryPrimitives.ReadInt32LittleEndian(file[Magic.Length..]) : 0;

    public static bool IsIntact(ReadOnlySpan<byte> file) =>
        file.Length > HeaderLength + sizeof(uint) && VersionOf(file) > 0
        && ~Crc(uint.MaxValue, file[..^sizeof(uint)]) == BinaryPrimitives.ReadUInt32LittleEndian(file[^sizeof(uint)..]);

    /// <summary>A reader at the start of an intact file's state.</summary>
    public static BinaryReader Open(byte[] file, out string identity)
    {
        var reader = new BinaryReader(new MemoryStream(file, HeaderLength, file.Length - HeaderLength - sizeof(uint)), Encoding.UTF8);
        identity = reader.ReadString();
        return reader;
    }

    private static uint Crc(uint crc, ReadOnlySpan<byte> bytes)
    {
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (byte last in bytes) crc = BitOperations.Crc32C(crc, last);
        return crc;
    }
}
