using Demon.Experiments.Text;

namespace Demon.Experiments.Scenarios;

/// <summary>The quantity that an experiment optimises.</summary>
/// <param name="Name">One word in lower case: "power".</param>
/// <param name="Unit">In ASCII: "kT/t_r". It may be empty.</param>
/// <param name="MoreIsBetter">False for a cost.</param>
internal sealed record Goal(string Name, string Unit, bool MoreIsBetter)
{
    /// <summary>The name and the unit, for an axis or a column.</summary>
    public string Label => Unit == "" ? Name : $"{Name} ({Unit})";
}

/// <summary>The measured value of a <see cref="Scenarios.Goal"/>.</summary>
/// <param name="Goal">What was measured.</param>
/// <param name="Value">Null for an unstable protocol.</param>
/// <param name="Error">Its standard error.</param>
/// <param name="Ceiling">The best possible value; null where none is known.</param>
internal sealed record Headline(Goal Goal, double? Value, double? Error, double? Ceiling)
{
    /// <summary>Standard errors beyond which a difference is more than chance.</summary>
    public const double Significant = 3;

    /// <summary>The value and the ceiling in SI, where the oscillator's scale is known.</summary>
    public (double? Value, double? Ceiling, string Unit)? InSi { get; init; }

    public string Text(NumberFormat format) => Value is { } value ? format.WithError(value, Error ?? 0) : "unstable";

    /// <summary>The ceiling, to as many digits as the value has; empty if there is none.</summary>
    public string CeilingText(NumberFormat format) =>
        Ceiling is { } ceiling ? format.Number(ceiling, NumberFormat.DigitsToCompare(ceiling, Error)) : "";

    public bool IsClearlyWorseThan(Headline other)
    {
        if (other.Value is null) return false;
        if (Value is null) return true;
        double loss = Goal.MoreIsBetter ? other.Value.Value - Value.Value : Value.Value - other.Value.Value;
        return loss > Significant * double.Hypot(Error ?? 0, other.Error ?? 0);
    }
}
