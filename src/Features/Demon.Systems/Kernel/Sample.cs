using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Demon.Physics;

namespace Demon.Systems.Kernel;

/// <summary>These are averaged over trajectories. In a steady task each is a mean over the time of one trajectory.</summary>
internal enum Observable
{
    /// <summary>It is done on the particle: in all, or in a steady task per relaxation time.</summary>
    Work,
    Failure,

    Objective,

    /// <summary>exp(−(W − ΔF)).</summary>
    Jarzynski,

    SquaredPosition,
    SquaredVelocity,

    /// <summary>This is the mean of x² in the second half of a trajectory less that in the first.</summary>
    Drift,
}

/// <summary>Sums over independent trajectories, in constant memory. The sums of several samples add up to those of one.</summary>
internal readonly ref struct Sample(Span<double> sums)
{
    /// <summary>It holds how many stayed and how many escaped, and then the sum and the sum of squares of each observable.</summary>
    public const int Width = 2 + 2 * ((int)Observable.Drift + 1);

    private readonly ref double stayed = ref sums[0];
    private readonly ref double escaped = ref sums[1];
    private readonly Span<Sums> observed = MemoryMarshal.Cast<double, Sums>(sums[2..Width]);

    public double Escaped => escaped;

    public double Trajectories => stayed + escaped;

    public Estimate Mean(Observable observable) => new(SumOf(observable).Values / stayed, Deviation(observable) / Math.Sqrt(stayed));

    public double Deviation(Observable observable)
    {
        (double values, double squares) = SumOf(observable);
        return Math.Sqrt(Math.Max(0, squares - values * values / stayed) / (stayed - 1));
    }

    /// <summary>Counts a trajectory, and says whether it has values to add.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Count(bool hasEscaped)
    {
        if (hasEscaped) escaped++;
        else stayed++;
        return !hasEscaped;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Observable observable, double value)
    {
        SumOf(observable).Values += value;
        SumOf(observable).Squares += value * value;
    }

    private ref Sums SumOf(Observable observable) => ref observed[(int)observable];

    private record struct Sums(double Values, double Squares);
}
