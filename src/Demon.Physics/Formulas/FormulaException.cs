namespace Demon.Physics.Formulas;

/// <summary>A formula has a mistake at a column, which is counted from 1. The message is in whole sentences.</summary>
internal sealed class FormulaException(int column, string message) : Exception(message)
{
    public int Column { get; } = column;

    /// <summary>It is the name that is not known, if that is the mistake.</summary>
    public string? UnknownName { get; init; }

    public IReadOnlyList<string> KnownNames { get; init; } = [];
}
