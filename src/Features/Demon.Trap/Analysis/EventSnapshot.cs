using System.Numerics;
using System.Runtime.InteropServices;
using Demon.Physics.Harmonic;

namespace Demon.Trap.Analysis;

/// <summary>One feedback event in every lane.</summary>
internal sealed class EventSnapshot(int inputs, int plantSize = 2)
{
    public const int Lanes = Trajectories.Lanes;

    /// <summary>Each place of the plant's state.</summary>
    public double[][] State { get; } = [.. Enumerable.Range(0, plantSize).Select(_ => new double[Lanes])];

    public double[] X => State[0];

    public double[] V => State[1];

    /// <summary>x₀ after the move. It holds until the next event.</summary>
    public double[] Trap { get; } = new double[Lanes];

    /// <summary>Each input as the protocol saw it: late and noisy where the apparatus is.</summary>
    public float[][] Readings { get; } = [.. Enumerable.Range(0, inputs).Select(_ => new float[Lanes])];

    public static Span<Vector<double>> Vectors(double[] lanes) => MemoryMarshal.Cast<double, Vector<double>>(lanes.AsSpan());
}
