using System.Runtime.CompilerServices;

namespace Demon.Trap.Analysis.Theorems;

/// <summary>The sums of exp(u) and exp(2u), kept relative to the largest u so that they neither overflow nor vanish.</summary>
internal sealed class ExponentialSum
{
    private double largest = double.NegativeInfinity;
    private double sum;
    private double squares;
    private long count;

    public double Mean => Math.Exp(largest) * sum / count;

    /// <summary>Kish's (Σw)²/Σw²: how many equal weights would be worth as much.</summary>
    public double EffectiveSize => sum * sum / squares;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double exponent)
    {
        Raise(exponent);
        double weight = Math.Exp(exponent - largest);
        sum += weight;
        squares += weight * weight;
        count++;
    }

    public void Add(ExponentialSum other)
    {
        Raise(other.largest);
        double factor = Math.Exp(other.largest - largest);
        sum += factor * other.sum;
        squares += factor * factor * other.squares;
        count += other.count;
    }

    private void Raise(double exponent)
    {
        if (exponent <= largest) return;
        double factor = Math.Exp(largest - exponent);
        sum *= factor;
        squares = squares * factor * factor;
        largest = exponent;
    }
}
