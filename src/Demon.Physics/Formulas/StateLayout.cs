namespace Demon.Physics.Formulas;

/// <summary>A coordinate without mass has no velocity, and so no name for it.</summary>
internal sealed record Coordinate(string Name, string? Velocity = null)
{
    /// <summary>A switch, or a coordinate without noise, may stay at one exact value.</summary>
    public bool CanRest { get; init; }
}

/// <summary>Says which row of a trajectory's state holds which variable: first all the positions, and then the velocities.</summary>
internal sealed class StateLayout(params IReadOnlyList<Coordinate> coordinates)
{
    public IReadOnlyList<string> Positions { get; } = [.. coordinates.Select(coordinate => coordinate.Name)];

    public IReadOnlyList<string> Velocities { get; } = [.. coordinates.Select(coordinate => coordinate.Velocity).OfType<string>()];

    public IEnumerable<string> Names => Positions.Concat(Velocities);

    public int Rows => Positions.Count + Velocities.Count;

    public Term Variable(TermGraph graph, string name) => graph.Leaf(Operation.State, Names.Index().Single(row => row.Item == name).Index);

    /// <summary>Says whether a term is a position that has any one value with probability zero.</summary>
    public bool IsNoisyPosition(Term term) =>
        term.Operation == Operation.State && term.Index < Positions.Count && !coordinates[term.Index].CanRest;
}
