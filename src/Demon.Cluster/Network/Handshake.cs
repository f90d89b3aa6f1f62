using System.Buffers.Binary;
using System.Net;
using Google.Protobuf;

namespace Demon.Cluster.Network;

/// <summary>
/// The first frame each way on an Akka connection: <c>AkkaProtocolMessage.instruction.handshakeInfo</c> of Akka's WireFormats.proto.
/// Akka keeps its own codec internal, and never shows what a peer calls itself.
/// </summary>
internal static class Handshake
{
    private const int Instruction = 2, CommandType = 1, Info = 2, Origin = 1, Uid = 2, Associate = 1;
    private const int SystemName = 1, Host = 2, Port = 3, Protocol = 4, LargestFrame = 4096;

    /// <summary>Sends the first frame, and returns the name, address and incarnation of the actor system that answers.</summary>
    /// <exception cref="IOException">The peer hung up, or does not speak this protocol.</exception>
    public static async Task<(string System, HostPort Address, ulong Uid)> ExchangeAsync(
        Stream stream, IPEndPoint from, CancellationToken cancellation)
    {
        ByteString origin = Write(message =>
        {
            Put(message, SystemName, ByteString.CopyFromUtf8("probe"));
            Put(message, Host, ByteString.CopyFromUtf8(from.Address.ToString()));
            Put(message, Port, from.Port);
            Put(message, Protocol, ByteString.CopyFromUtf8("akka.tcp"));
        });
        ByteString request = Write(message => Put(message, Instruction, Write(instruction =>
        {
            Put(instruction, CommandType, Associate);
            Put(instruction, Info, Write(info => Put(info, Origin, origin)));
        })));
        byte[] length = new byte[sizeof(int)];
        BinaryPrimitives.WriteInt32LittleEndian(length, request.Length);
        await stream.WriteAsync((byte[])[.. length, .. request], cancellation).ConfigureAwait(false);

        await stream.ReadExactlyAsync(length, cancellation).ConfigureAwait(false);
        uint size = BinaryPrimitives.ReadUInt32LittleEndian(length);
        byte[] frame = size <= LargestFrame ? new byte[size] : throw new IOException("The answer is not Akka's.");
        await stream.ReadExactlyAsync(frame, cancellation).ConfigureAwait(false);
        ByteString answer = Find(Find(ByteString.CopyFrom(frame), Instruction).ReadBytes(), Info).ReadBytes();
        ByteString peer = Find(answer, Origin).ReadBytes();
        var address = new HostPort(Find(peer, Host).ReadString(), Find(peer, Port).ReadInt32());
        return (Find(peer, SystemName).ReadString(), address, Find(answer, Uid).ReadFixed64());
    }

    private static ByteString Write(Action<CodedOutputStream> fields)
    {
        using var bytes = new MemoryStream();
        using (var message = new CodedOutputStream(bytes, leaveOpen: true)) fields(message);
        return ByteString.CopyFrom(bytes.ToArray());
    }

    private static void Put(CodedOutputStream message, int field, ByteString value)
    {
        message.WriteTag(field, WireFormat.WireType.LengthDelimited);
        message.WriteBytes(value);
    }

    private static void Put(CodedOutputStream message, int field, int value)
    {
        message.WriteTag(field, WireFormat.WireType.Varint);
        message.WriteInt32(value);
    }

    private static CodedInputStream Find(ByteString message, int field)
    {
        CodedInputStream input = message.CreateCodedInput();
        for (uint tag; (tag = input.ReadTag()) != 0; input.SkipLastField())
        {
            if (WireFormat.GetTagFieldNumber(tag) == field) return input;
        }

        throw new IOException("The answer is not Akka's.");
    }
}
