using System.Diagnostics;
using Demon.Reports.Figures;
using Demon.Reports.Scenarios;

namespace Demon.Watch;

/// <summary>Draws the present best protocol. That takes a short simulation, so it happens beside the page's updates.</summary>
internal sealed class ProtocolPicture(CancellationToken cancellation)
{
    /// <summary>The pause after a drawing is this many times its duration, since a login node is shared.</summary>
    private const int Rarity = 9;

    private Experiment? wanted;
    private Task<Figure?>? drawing;
    private Task<Figure?>? drawn;
    private long due;

    /// <summary>
    /// Gives the newest picture that is ready, which may be of an earlier protocol, or null before the first. The caller passes the same
    /// object for as long as the protocol is the same.
    /// </summary>
    public Figure? Of(Experiment protocol)
    {
        if (drawing is { IsCompleted: true }) drawn = drawing;
        if (drawing == drawn && !ReferenceEquals(protocol, wanted) && Stopwatch.GetTimestamp() >= due)
        {
            wanted = protocol;
            drawing = Task.Run(() => Draw(protocol), cancellation);
        }

        return drawn?.GetAwaiter().GetResult();
    }

    private Figure? Draw(Experiment protocol)
    {
        long start = Stopwatch.GetTimestamp();
        Figure? figure = ScenarioReport.For(protocol.Scenario).Picture(protocol, cancellation);
        long end = Stopwatch.GetTimestamp();

        // The first drawing mostly compiles code, and says nothing about the next.
        if (drawn is not null) due = end + Rarity * (end - start);
        return figure;
    }
}
