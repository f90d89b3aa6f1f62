using Demon.Physics;

namespace Demon.Trap.Analysis;

/// <summary>The first events of one lane: about eight periods, where that is neither too few events nor too many to draw.</summary>
internal sealed class Trace(Apparatus apparatus)
{
    /// <summary>A runaway is followed this far, in σ.</summary>
    private const double Farthest = 1e6;

    private readonly List<(double Time, double X, double Trap)> events = [];
    private bool escaped;

    public int Length { get; } = (int)Math.Clamp(50 / apparatus.Step, 100, 1000);

    /// <summary>Times are in 1/ω₀. The trap is where the event left it.</summary>
    public IReadOnlyList<(double Time, double X, double Trap)> Events => events;

    public void Add(EventSnapshot now)
    {
        escaped |= !(Math.Abs(now.X[0]) < Farthest && Math.Abs(now.Trap[0]) < Farthest);
        if (events.Count < Length && !escaped) events.Add((events.Count * apparatus.Step, now.X[0], now.Trap[0]));
    }
}
