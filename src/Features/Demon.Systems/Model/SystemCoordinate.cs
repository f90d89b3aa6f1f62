namespace Demon.Systems.Model;

/// <summary>
/// A coordinate q obeys mass q″ + friction q′ = −∂U/∂q + force + √(2 friction temperature) ξ. A switch is −1 or 1 instead, and flips at
/// random. These are the values that the file gives, and null leaves one to its default.
/// </summary>
internal sealed record SystemCoordinate(string Name)
{
    public const string X = "x";

    public double? Mass { get; init; }

    public double? Friction { get; init; }

    /// <summary>It is a formula of the controls.</summary>
    public string? Temperature { get; init; }

    /// <summary>It is a formula of the coordinates and the controls, as is <see cref="Flips"/>.</summary>
    public string? Force { get; init; }

    /// <summary>The coordinate is kept from 0 to its period, and its whole turns are counted apart.</summary>
    public double? Period { get; init; }

    public double? Start { get; init; }

    public string? Flips { get; init; }

    public bool IsSwitch => Flips is not null;

    public string VelocityName => Name == X ? "v" : $"v_{Name}";
}
