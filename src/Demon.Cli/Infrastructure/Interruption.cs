using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Demon.Cli.Infrastructure;

/// <summary>Turns Ctrl-C and SIGTERM into a cancellation, so that the command can save its work.</summary>
internal sealed class Interruption : IDisposable
{
    /// <summary>A script and its terminal may both pass on one Ctrl-C. Only a later one is the user's impatience.</summary>
    private static readonly TimeSpan Echo = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource source = new();
    private readonly Stopwatch sinceFirst = new();
    private readonly PosixSignalRegistration[] registrations;

    public Interruption() =>
        registrations =
            [PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle), PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle)];

    public CancellationToken Token => source.Token;

    /// <summary>The source is left to the collector: a signal may still be on its way to it.</summary>
    public void Dispose() => Array.ForEach(registrations, registration => registration.Dispose());

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = context.Signal != PosixSignal.SIGINT || sinceFirst.Elapsed < Echo;
        sinceFirst.Start();
        _ = source.CancelAsync();
    }
}
