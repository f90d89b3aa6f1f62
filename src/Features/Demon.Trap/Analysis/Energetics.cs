using System.Runtime.CompilerServices;
using Demon.Physics;
using Demon.Physics.Harmonic.Theory;

namespace Demon.Trap.Analysis;

/// <summary>One kind of energy exchanged, event by event: in kT, and positive when it is extracted or drawn from the bath.</summary>
internal sealed class Exchange
{
    private readonly Histogram[] histograms = [.. Enumerable.Range(0, EventSnapshot.Lanes).Select(_ => new Histogram())];
    private readonly double[] squares = new double[EventSnapshot.Lanes];

    public double[] Totals { get; } = new double[EventSnapshot.Lanes];

    public long EventsInLane => histograms[0].Count;

    public Estimate Mean => Estimate.Of(Totals).Times(1.0 / EventsInLane);

    public double StandardDeviation => Math.Sqrt(Math.Max(squares.Average() / EventsInLane - Mean.Value * Mean.Value, 0));

    public Distribution Distribution => new(histograms);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int lane, double energy)
    {
        Totals[lane] += energy;
        squares[lane] += energy * energy;
        histograms[lane].Add(energy);
    }
}

/// <summary>
/// Work and heat in both conventions. With the feedback force inside the system, the energy is H = ((x − x₀)² + v²)/2 and work W is done
/// when the trap moves. With it outside, the energy is H_c = (x² + v²)/2 and work W_c is done against the force x₀ between moves. The
/// motion over one interval says how much heat to expect.
/// </summary>
internal sealed class Energetics(Apparatus apparatus)
{
    /// <summary>The paper's bins for the asymmetry of work: 25 on |W| &lt; 10 kT.</summary>
    public const int AsymmetryBins = 25;
    public const double AsymmetryWidth = 0.4;

    private readonly Propagator step = Propagator.Of(apparatus);
    private readonly PlantEnergy? plant = apparatus.IsOneMode ? null : new(LinearPlant.Exact(apparatus));
    private readonly double[,] carried = new double[EventSnapshot.Lanes, AsymmetryBins];
    private readonly (double H, double Hc)[] first = new (double, double)[EventSnapshot.Lanes];
    private readonly (double H, double Hc)[] last = new (double, double)[EventSnapshot.Lanes];
    private readonly double[] expectedHeat = new double[EventSnapshot.Lanes];

    public Exchange Work { get; } = new();

    public Exchange CoolingWork { get; } = new();

    public Exchange Heat { get; } = new();

    /// <summary>
    /// The largest remainder, in kT, of ΔH = Q − W or ΔH_c = Q − W_c over any lane's trajectory. It is rounding alone and tests no physics,
    /// since <see cref="Heat"/> is defined as the change of energy between two moves.
    /// </summary>
    public double FirstLawResidual => Enumerable.Range(0, EventSnapshot.Lanes).Max(lane => Math.Max(
        Math.Abs(last[lane].H - first[lane].H - Heat.Totals[lane] + Work.Totals[lane]),
        Math.Abs(last[lane].Hc - first[lane].Hc - Heat.Totals[lane] + CoolingWork.Totals[lane])));

    /// <summary>
    /// ΔH + W − Q for one interval, in kT, where Q is the heat that the Langevin equation expects from the state after each move. That Q
    /// does not come from the energies, so this is a test of the first law: its mean is 0 only if the trajectories obey the equation.
    /// </summary>
    public Estimate FirstLawImbalance => Estimate
        .Of(Enumerable.Range(0, EventSnapshot.Lanes).Select(lane => last[lane].H - first[lane].H + Work.Totals[lane] - expectedHeat[lane]))
        .Times(1.0 / Work.EventsInLane);

    /// <summary>The mean work of an event that comes from each bin of |W|, both signs together.</summary>
    public Estimate[] Asymmetry => [.. Enumerable.Range(0, AsymmetryBins).Select(bin =>
        Estimate.Of(Enumerable.Range(0, EventSnapshot.Lanes).Select(lane => carried[lane, bin])).Times(1.0 / Work.EventsInLane))];

    /// <summary>Adds the interval from one event to the next, and the move that ends it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(EventSnapshot before, EventSnapshot now)
    {
        bool starting = Work.EventsInLane == 0;
        for (int lane = 0; lane < EventSnapshot.Lanes; lane++)
        {
            Balance balance = plant is null ? OfOneMode(before, now, lane) : plant.Of(before, now, lane);
            Work.Add(lane, balance.Work);
            CoolingWork.Add(lane, balance.CoolingWork);
            Heat.Add(lane, balance.Heat);
            expectedHeat[lane] += balance.ExpectedHeat;

            double bin = Math.Abs(balance.Work) / AsymmetryWidth;
            if (bin < AsymmetryBins) carried[lane, (int)bin] += balance.Work;
            if (starting) first[lane] = balance.Start;
            last[lane] = balance.End;
        }
    }

    private static double Energy(double stretch, double velocity) => (stretch * stretch + velocity * velocity) / 2;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Balance OfOneMode(EventSnapshot before, EventSnapshot now, int lane)
    {
        double x = now.X[lane];
        double v = now.V[lane];
        double held = before.Trap[lane];
        double moved = now.Trap[lane];
        double startY = before.X[lane] - held;
        double startV = before.V[lane];
        double start = Energy(startY, startV);
        return new Balance(
            Work: (moved - held) * (x - (moved + held) / 2),
            CoolingWork: -held * (x - before.X[lane]),
            Heat: Energy(x - held, v) - start,
            ExpectedHeat: step.Heat(startY * startY, startY * startV, startV * startV),
            Start: (start, Energy(before.X[lane], startV)),
            End: (Energy(x - moved, v), Energy(x, v)));
    }
}
