using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Demon.Cli.Infrastructure;

/// <summary>
/// Turns Ctrl-C, and the signals with which terminals and schedulers end a process, into a cancellation, so that the command can save
/// its work. .NET installs no handler for a signal that was ignored at the start, so a run under <c>nohup</c> outlives its terminal.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private const PosixSignal CpuLimit = (PosixSignal)24;
    private const PosixSignal LinuxUser1 = (PosixSignal)10;
    private const PosixSignal LinuxUser2 = (PosixSignal)12;
    private const PosixSignal MacUser2 = (PosixSignal)31;

    /// <summary>A script and its terminal may both pass on one Ctrl-C. Only a later one ends the process at once.</summary>
    private static readonly TimeSpan RepeatWindow = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource source = new();
    private readonly Stopwatch sinceFirst = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption() => registrations = [.. Signals().Select(signal => PosixSignalRegistration.Create(signal, Handle))];

    public CancellationToken Token => source.Token;

    /// <summary>The source is left to the collector: a signal may still be on its way to it.</summary>
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private static PosixSignal[] Signals()
    {
        PosixSignal[] everywhere = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP];
        if (OperatingSystem.IsLinux()) return [.. everywhere, CpuLimit, LinuxUser1, LinuxUser2];

        // On macOS the runtime uses SIGUSR1 itself, to suspend threads.
        return OperatingSystem.IsMacOS() ? [.. everywhere, CpuLimit, MacUser2] : everywhere;
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = context.Signal != PosixSignal.SIGINT || sinceFirst.Elapsed < RepeatWindow;
        sinceFirst.Start();
        _ = source.CancelAsync();
    }
}
