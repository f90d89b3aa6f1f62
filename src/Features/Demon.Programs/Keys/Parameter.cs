using Demon.Physics.Formulas;

namespace Demon.Programs.Keys;

/// <summary>An entry of [parameters]: one number, or a vector.</summary>
/// <param name="Name">As it was typed.</param>
/// <param name="IsVector">Whether it is a list, even of one element.</param>
/// <param name="Elements">Its numbers.</param>
/// <param name="Stated">Its keys with their values, as a written file has them.</param>
internal sealed record Parameter(
    string Name, bool IsVector, IReadOnlyList<Element> Elements, IReadOnlyList<(Key Key, object? Value)> Stated)
{
    public int Size => Elements.Count;
}

/// <summary>One number of a question. The search moves its gene, which is the value or its logarithm.</summary>
/// <param name="Name">Such as k or knots[3].</param>
/// <param name="Least">It may be infinite, or 0 for a logarithmic one.</param>
/// <param name="Most">It may be infinite.</param>
/// <param name="IsLog">Whether its gene is its logarithm.</param>
/// <param name="IsInteger">Whether its values are whole.</param>
internal sealed record Element(string Name, double Least, double Most, bool IsLog, bool IsInteger)
{
    // A value comes back from its logarithm unchanged if it has no more digits than these.
    private const int DigitsOfLog = 12;

    // A whole number below this is written without an exponent.
    public const double LargestInteger = 1e14;

    public double Start { get; init; }

    /// <summary>The first mutation of its gene.</summary>
    public double Step { get; init; }

    public bool IsHeld => Least == Most;

    public double GeneOf(double value) => IsLog ? PortableMath.Log(value) : value;

    public double ValueOf(double gene)
    {
        double value = IsLog ? PortableMath.Exp(gene) : gene;
        if (IsInteger) value = Math.Clamp(Math.Round(value), -LargestInteger, LargestInteger);
        else if (IsLog) value = NumberText.Round(value, DigitsOfLog);

        // Adding zero turns −0 into 0.
        return Math.Clamp(value, Least, Most) + 0.0;
    }
}
