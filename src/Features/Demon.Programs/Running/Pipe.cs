using System.IO.Pipes;

namespace Demon.Programs.Running;

/// <summary>A pipe to or from a child. No other child inherits either of its ends.</summary>
internal sealed class Pipe : IDisposable
{
    private readonly AnonymousPipeServerStream ends;

    public Pipe(PipeDirection direction)
    {
        ends = new AnonymousPipeServerStream(direction, HandleInheritability.None);
        Descriptor = (int)ends.SafePipeHandle.DangerousGetHandle();
        ChildDescriptor = (int)ends.ClientSafePipeHandle.DangerousGetHandle();
    }

    /// <summary>This process's end. It is −1 once the pipe is closed.</summary>
    public int Descriptor { get; private set; }

    public int ChildDescriptor { get; }

    public bool IsOpen => Descriptor >= 0;

    public void CloseChildEnd() => ends.DisposeLocalCopyOfClientHandle();

    /// <summary>Reads what is there, and closes the pipe at its end.</summary>
    public Span<byte> Read(Span<byte> buffer)
    {
        int count = (int)Posix.Read(Descriptor, buffer, buffer.Length);
        if (count == 0 || (count < 0 && !Posix.WasInterrupted())) Dispose();
        return buffer[..Math.Max(0, count)];
    }

    /// <summary>Returns how many of the bytes are dealt with. If the child has closed its end, that is all of them.</summary>
    public int Write(ReadOnlySpan<byte> bytes)
    {
        // A pipe that is writable takes so many bytes without blocking.
        const int BytesAtOnce = 512;
        int count = (int)Posix.Write(Descriptor, bytes, Math.Min(bytes.Length, BytesAtOnce));
        return count >= 0 ? count : Posix.WasInterrupted() ? 0 : bytes.Length;
    }

    public void Dispose()
    {
        Descriptor = -1;
        ends.Dispose();
    }
}
