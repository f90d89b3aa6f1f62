using Akka.Serialization;

namespace Demon.Cluster.Wire;

/// <summary>
/// One end of the connection between a coordinator and a worker. It cuts large messages into frames, and joins them again.
/// </summary>
internal sealed class Link(Serializer serializer, Action<IWireMessage> transmit)
{
    /// <summary>Leaves room in a frame for the envelope, with its two actor paths.</summary>
    public const int FragmentBytes = 100_000, LeastFrameBytes = 128_000;

    private const int MostFragments = 10_000, LongestReason = 4000;

    private readonly Lock sending = new();
    private readonly List<byte[]> pieces = [];
    private long lastSent, assembling;

    /// <summary>At most the bytes of those parts of a message that can be large.</summary>
    public static long PayloadBytes(IWireMessage message) => message switch
    {
        Job job => job.Genomes.Length + (job.Recipe?.Length ?? 0) + 3L * (job.Objective?.Length ?? 0),
        JobDone done => done.Results.Length + 3L * (done.Failure?.Length ?? 0),
        _ => 0,
    };

    /// <summary>Safe from any thread.</summary>
    public void Send(IWireMessage message)
    {
        if (message is JobFailed { Reason.Length: > LongestReason } failed)
            message = failed with { Reason = failed.Reason[..LongestReason] };
        if (PayloadBytes(message) <= FragmentBytes)
        {
            transmit(message);
            return;
        }

        byte[][] parts = [.. serializer.ToBinary(message).Chunk(FragmentBytes)];
        lock (sending)
        {
            lastSent++;
            for (int i = 0; i < parts.Length; i++) transmit(new Fragment(lastSent, i, parts.Length, parts[i]));
        }
    }

    /// <summary>The message that has now arrived in full, if any. One with a piece missing is lost whole, and its lease expires.</summary>
    public IWireMessage? Receive(IWireMessage message)
    {
        if (message is not Fragment fragment) return message;
        if (fragment.Message != assembling || fragment.Index != pieces.Count) pieces.Clear();
        if (fragment.Index != pieces.Count || fragment.Count > MostFragments) return null;
        assembling = fragment.Message;
        pieces.Add(fragment.Bytes);
        if (pieces.Count < fragment.Count) return null;

        byte[] whole = new byte[pieces.Sum(piece => piece.Length)];
        int at = 0;
        foreach (byte[] piece in pieces)
        {
            piece.CopyTo(whole, at);
            at += piece.Length;
        }

        pieces.Clear();
        return serializer.FromBinary<IWireMessage>(whole);
    }
}
