using System.ComponentModel;
using System.IO.Pipes;
using System.Runtime.CompilerServices;
using System.Text;

namespace Demon.Programs.Running;

/// <summary>A running program and its three pipes. One thread at a time serves them, and no call blocks for long.</summary>
internal sealed class ChildProcess : IDisposable
{
    private const int BufferBytes = 1 << 16;

    // A program that has closed its output has all but ended, so the first waits for that only yield the processor.
    private const int MostYields = 1000;

    private readonly Pipe input = new(PipeDirection.Out);
    private readonly Pipe output = new(PipeDirection.In);
    private readonly Pipe errors = new(PipeDirection.In);
    private readonly int id;
    private ReadOnlyMemory<byte> unsent;
    private bool closesInput;
    private int yields;
    private int? status;

    /// <param name="command">The program's full path, and its arguments.</param>
    /// <param name="folder">Where it runs.</param>
    /// <param name="environment">NAME=VALUE for each variable.</param>
    /// <exception cref="Win32Exception">It cannot be started.</exception>
    public ChildProcess(string[] command, string folder, string[] environment)
    {
        Pipe[] pipes = [input, output, errors];
        int[] descriptors = Array.ConvertAll(pipes, pipe => pipe.ChildDescriptor);
        int error = Posix.Spawn(command, folder, environment, descriptors, out id);
        Array.ForEach(pipes, pipe => pipe.CloseChildEnd());
        if (error == 0) return;
        Array.ForEach(pipes, pipe => pipe.Dispose());
        throw new Win32Exception(error);
    }

    public PrintedText Printed { get; } = new();

    public bool HasUnsentInput => !unsent.IsEmpty;

    /// <summary>Whether it has ended, and all that it printed has been read.</summary>
    public bool HasEnded { get; private set; }

    public bool HasSucceeded => status == 0;

    /// <summary>Completes "The program …", once it has ended.</summary>
    public string Ending => (status & 0x7F) switch
    {
        0 => $"ended with exit code {status >> 8}",
        6 => "was killed by signal 6 (aborted)",
        8 => "was killed by signal 8 (arithmetic error)",
        9 => "was killed by signal 9 (perhaps for lack of memory)",
        11 => "was killed by signal 11 (segmentation fault)",
        var signal => $"was killed by signal {signal}",
    };

    /// <summary>Gives it a line, which <see cref="Serve"/> then writes.</summary>
    public void Send(string line)
    {
        Printed.Forget();
        unsent = Encoding.UTF8.GetBytes(line + "\n");
    }

    /// <summary>Ends its input after what has been sent.</summary>
    public void CloseInput()
    {
        closesInput = true;
        if (unsent.IsEmpty && input.IsOpen) input.Dispose();
    }

    /// <summary>Reads and writes what it can. If there is nothing, it waits for that for up to so long.</summary>
    public void Serve(int milliseconds)
    {
        bool isSilent = !output.IsOpen && !errors.IsOpen;
        bool isYielding = (isSilent && yields++ < MostYields) || (milliseconds == 0 && !HasUnsentInput);
        if (isYielding) Thread.Yield();
        bool wasReady = Transfer(isYielding || status is not null ? 0 : milliseconds);

        // Its children may keep the pipes open, so their ends do not show that it has ended.
        if (status is not null && !wasReady)
        {
            Printed.EndLine();
            HasEnded = true;
        }
        else if (status is null && (closesInput || !wasReady))
        {
            Reap(Posix.NoHang);
        }
    }

    /// <summary>Kills it and its process group. Any thread may call this.</summary>
    public void Kill()
    {
        if (status is null) Posix.Kill(-id, Posix.KillSignal);
    }

    public void Dispose()
    {
        Kill();
        while (status is null) Reap(options: 0);
        input.Dispose();
        output.Dispose();
        errors.Dispose();
    }

    /// <returns>Whether any pipe was ready.</returns>
    [SkipLocalsInit]
    private bool Transfer(int milliseconds)
    {
        Span<Posix.Watched> pipes =
        [
            new(output.Descriptor, Posix.Readable),
            new(errors.Descriptor, Posix.Readable),
            new(HasUnsentInput ? input.Descriptor : -1, Posix.Writable),
        ];
        int ready = Posix.Poll(pipes, (nuint)pipes.Length, milliseconds);
        Span<byte> buffer = stackalloc byte[BufferBytes];
        if (pipes[0].Found != 0) Printed.AddOutput(output.Read(buffer));
        if (pipes[1].Found != 0) Printed.AddErrors(errors.Read(buffer));

        // Input waits for earlier output to be read, so that a line which comes before its question shows as that.
        if (pipes[2].Found != 0 && pipes[0].Found == 0) unsent = unsent[input.Write(unsent.Span)..];
        if (closesInput) CloseInput();
        return ready != 0;
    }

    private void Reap(int options)
    {
        int ended = Posix.Wait(id, out int code, options);
        if (ended == 0 || (ended < 0 && Posix.WasInterrupted())) return;

        // This ends the children that it has left.
        Kill();
        status = ended == id ? code : 0;
    }
}
