using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Reports.Figures;
using Demon.Trap.Analysis;

namespace Demon.Trap.Report;

/// <summary>
/// Most of a short run's report is the loading and compiling of its code. This has a spare core do that while the command starts, by
/// explaining a small protocol and drawing a few figures for nobody.
/// </summary>
internal sealed class ReportWarmUp : IDisposable
{
    private const int Events = 2048;

    private readonly CancellationTokenSource ended = new();
    private readonly Thread thread;

    public ReportWarmUp()
    {
        thread = new Thread(WarmUp) { IsBackground = true, Name = "demon warm-up" };
        thread.Start();
    }

    /// <summary>Waits for the step in hand, since a process must not end while the native library of the figures is at work.</summary>
    public void Dispose()
    {
        ended.Cancel();
        thread.Join();
        ended.Dispose();
    }

    private void WarmUp()
    {
        try
        {
            // The default network, silent beside a gain that damps.
            var shape = new NetworkShape([Input.V], [8, 8]) { LinearPath = true };
            var protocol = new Protocol(shape, [-6, .. new double[shape.ParameterCount - 1]]);
            Explanation explanation = Explanation.Of(new Apparatus(), protocol, Events, noise: 1, burnIn: 64, ended.Token)!;
            foreach (Figure figure in MechanismSections.Of(explanation, cutoff: null).SelectMany(section => section.Figures.Take(1)))
            {
                if (ended.IsCancellationRequested) return;
                using var drawing = new Drawing(figure);
                drawing.Svg();
            }
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The real report meets the same failure, and says so.
        }
    }
}
