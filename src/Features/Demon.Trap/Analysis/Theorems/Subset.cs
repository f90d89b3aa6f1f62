using System.Numerics;
using System.Runtime.CompilerServices;

namespace Demon.Trap.Analysis.Theorems;

/// <summary>One quantity's sums over a subset: one for each duration, and its distribution at the longest.</summary>
internal sealed class SubsetSums(int durations)
{
    public ExponentialSum[] Weights { get; } = [.. Enumerable.Range(0, durations).Select(_ => new ExponentialSum())];

    public Histogram AtLongest { get; } = new();

    public void Add(int duration, double value, double exponent)
    {
        Weights[duration].Add(exponent);
        if (duration == durations - 1) AtLongest.Add(value);
    }
}

/// <summary>
/// Cuts the lanes into successive trajectories, and sums the theorems' weights as each reaches the chosen durations. The interval is in
/// t_r, and the durations are increasing numbers of intervals. Without a balance it tests the heat alone.
/// </summary>
internal sealed class Subset(double interval, int[] durations, int trajectories, EntropyBalance? balance)
{
    private readonly double[] heat = new double[EventSnapshot.Lanes];
    private readonly double[] pumping = new double[EventSnapshot.Lanes];
    private readonly double[] surprise = new double[EventSnapshot.Lanes];

    // Intervals and durations that the present trajectories have behind them, and trajectories finished before these.
    private int elapsed;
    private int reached;
    private int finished;

    public SubsetSums Heat { get; } = new(durations.Length);

    public SubsetSums Entropy { get; } = new(durations.Length);

    public int Rounds => (trajectories + EventSnapshot.Lanes - 1) / EventSnapshot.Lanes;

    public void Add(EventSnapshot before, EventSnapshot now)
    {
        if (elapsed++ == 0) Start(before);
        AddHeat(before, now);
        if (balance is not null) AddPumping(before, balance);
        if (elapsed == durations[reached]) Record(now);
    }

    private void Start(EventSnapshot first)
    {
        Array.Clear(heat);
        if (balance is null) return;
        Array.Fill(pumping, balance.Continuous ? 1 : 0);
        for (int lane = 0; lane < EventSnapshot.Lanes; lane++) surprise[lane] = balance.Surprise(first.X[lane], first.V[lane]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddHeat(EventSnapshot before, EventSnapshot now)
    {
        Span<Vector<double>> sum = EventSnapshot.Vectors(heat);
        Span<Vector<double>> trap = EventSnapshot.Vectors(before.Trap);
        Span<Vector<double>> x0 = EventSnapshot.Vectors(before.X);
        Span<Vector<double>> v0 = EventSnapshot.Vectors(before.V);
        Span<Vector<double>> x1 = EventSnapshot.Vectors(now.X);
        Span<Vector<double>> v1 = EventSnapshot.Vectors(now.V);
        for (int i = 0; i < sum.Length; i++)
        {
            Vector<double> y0 = x0[i] - trap[i];
            Vector<double> y1 = x1[i] - trap[i];
            sum[i] += 0.5 * (y1 * y1 + v1[i] * v1[i] - y0 * y0 - v0[i] * v0[i]);
        }
    }

    /// <summary>Sums g′ over the intervals; or for continuous feedback multiplies 1 + g′A₁₂, to take one logarithm at the end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddPumping(EventSnapshot before, EntropyBalance balance)
    {
        Span<Vector<double>> sum = EventSnapshot.Vectors(pumping);
        Span<Vector<double>> trap = EventSnapshot.Vectors(before.Trap);
        double gain = balance.Feedback.Gain;
        double perSaturation = 1 / balance.Feedback.Saturation;
        double lever = balance.Lever;
        for (int i = 0; i < sum.Length; i++)
        {
            Vector<double> tanh = perSaturation * trap[i];
            Vector<double> slope = gain * (tanh * tanh - Vector<double>.One);
            sum[i] = balance.Continuous ? sum[i] * (Vector<double>.One + lever * slope) : sum[i] + slope;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Record(EventSnapshot now)
    {
        for (int lane = 0; lane < Math.Min(EventSnapshot.Lanes, trajectories - finished); lane++)
        {
            Heat.Add(reached, heat[lane], heat[lane] - elapsed * interval);
            if (balance is null) continue;
            double pumped = balance.Continuous ? Math.Log(pumping[lane]) : balance.Step * pumping[lane];
            double produced = balance.Surprise(now.X[lane], now.V[lane]) - surprise[lane] - heat[lane] - pumped;
            Entropy.Add(reached, produced, -produced);
        }

        reached++;
        if (reached < durations.Length) return;
        elapsed = 0;
        reached = 0;
        finished += EventSnapshot.Lanes;
    }
}
