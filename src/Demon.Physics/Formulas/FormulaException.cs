namespace Demon.Physics.Formulas;

/// <summary>A mistake in a formula.</summary>
/// <param name="column">Where it is, counted from 1.</param>
/// <param name="message">What is wrong, as whole sentences.</param>
internal sealed class FormulaException(int column, string message) : Exception(message)
{
    public int Column { get; } = column;

    /// <summary>The name that is not known, if that is the mistake.</summary>
    public string? UnknownName { get; init; }

    /// <summary>The names that could stand in its place.</summary>
    public IReadOnlyList<string> KnownNames { get; init; } = [];
}
