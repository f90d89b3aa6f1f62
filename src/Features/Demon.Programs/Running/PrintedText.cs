using System.Runtime.InteropServices;
using System.Text;

namespace Demon.Programs.Running;

/// <summary>What a program has printed since its last question. It keeps only the ends, however much that is.</summary>
internal sealed class PrintedText
{
    private const int LongestLine = 1 << 15;
    private const int KeptErrorBytes = 600;

    private readonly List<byte> errors = [];
    private List<byte> unfinished = [];
    private List<byte> last = [];

    /// <summary>The bytes of the output and the error output together.</summary>
    public long Bytes { get; private set; }

    /// <summary>The finished lines of output, without blank ones and remarks.</summary>
    public long Lines { get; private set; }

    /// <summary>The last of those. One that is too long to be an answer ends in dots.</summary>
    public string LastLine => Encoding.UTF8.GetString([.. last]).Trim() + (last.Count == LongestLine ? "..." : "");

    public string EndOfErrors => Encoding.UTF8.GetString([.. errors]).Trim();

    private static ReadOnlySpan<byte> ByteOrderMark => Encoding.UTF8.Preamble;

    public void Forget()
    {
        Bytes = 0;
        Lines = 0;
        errors.Clear();
    }

    public void AddOutput(ReadOnlySpan<byte> bytes)
    {
        Bytes += bytes.Length;
        for (int end; (end = bytes.IndexOf((byte)'\n')) >= 0; bytes = bytes[(end + 1)..])
        {
            Extend(bytes[..end]);
            EndLine();
        }

        Extend(bytes);
    }

    public void AddErrors(ReadOnlySpan<byte> bytes)
    {
        Bytes += bytes.Length;
        errors.AddRange(bytes[Math.Max(0, bytes.Length - KeptErrorBytes)..]);
        errors.RemoveRange(0, Math.Max(0, errors.Count - KeptErrorBytes));
    }

    public void EndLine()
    {
        if (CollectionsMarshal.AsSpan(unfinished).StartsWith(ByteOrderMark)) unfinished.RemoveRange(0, ByteOrderMark.Length);
        int first = unfinished.FindIndex(letter => letter > ' ');
        if (first >= 0 && unfinished[first] != '#')
        {
            (last, unfinished) = (unfinished, last);
            Lines++;
        }

        unfinished.Clear();
    }

    private void Extend(ReadOnlySpan<byte> bytes) => unfinished.AddRange(bytes[..Math.Min(bytes.Length, LongestLine - unfinished.Count)]);
}
