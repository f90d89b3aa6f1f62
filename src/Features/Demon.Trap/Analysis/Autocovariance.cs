using System.Numerics;
using System.Runtime.CompilerServices;
using Demon.Physics;

namespace Demon.Trap.Analysis;

/// <summary>⟨v(t)v(0)⟩ at evenly spaced lags, from every <paramref name="stride"/>-th event.</summary>
internal sealed class Autocovariance(int stride)
{
    public const int Lags = 48;

    private readonly double[][] recent = NewRows();
    private readonly double[][] sums = NewRows();
    private long events;
    private long taken;

    public int Stride => stride;

    /// <summary>One value for each lag that the trajectory was long enough to reach.</summary>
    public Estimate[] Values =>
        [.. sums.Take((int)Math.Min(taken, Lags)).Select((row, lag) => Estimate.Of(row).Times(1.0 / (taken - lag)))];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(EventSnapshot now)
    {
        if (events++ % stride != 0) return;
        now.V.CopyTo(recent[taken % Lags], 0);
        ReadOnlySpan<Vector<double>> v = EventSnapshot.Vectors(now.V);
        for (int lag = 0; lag < Lags && lag <= taken; lag++)
        {
            Span<Vector<double>> sum = EventSnapshot.Vectors(sums[lag]);
            Span<Vector<double>> earlier = EventSnapshot.Vectors(recent[(taken - lag) % Lags]);
            for (int i = 0; i < sum.Length; i++) sum[i] += v[i] * earlier[i];
        }

        taken++;
    }

    private static double[][] NewRows() => [.. Enumerable.Range(0, Lags).Select(_ => new double[EventSnapshot.Lanes])];
}
