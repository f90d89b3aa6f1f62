using Demon.Experiments.Text;

namespace Demon.Experiments.Scenarios;

/// <summary>A mean and its standard error. Both are null where there is no finite value.</summary>
internal sealed record MeasuredValue(double? Value, double? Error)
{
    public static MeasuredValue Of(double value, double error) =>
        double.IsFinite(value) ? new(value, double.IsFinite(error) ? error : null) : new(null, null);

    public string Text(NumberFormat format) => Value is { } value ? format.WithError(value, Error ?? 0) : "no value";
}

/// <summary>A requirement as it was typed, the measured value of its left side, and whether it holds.</summary>
internal sealed record RequirementResult(string Text, double? Value, double? Error, bool Met)
{
    /// <summary>A line of a result. Those that were not met come before all others.</summary>
    public (string Name, string Value) Line(NumberFormat format) =>
        (Met ? "met" : "NOT MET", $"{Text}: {new MeasuredValue(Value, Error).Text(format)}");

    /// <summary>It is null if the requirement was met.</summary>
    public string? Warning() => Met ? null
        : $"The requirement {Text} is not met: the result has {new MeasuredValue(Value, Error).Text(NumberFormat.Plain)}. " +
            "If a search ended so, the requirement may be impossible within the limits. Loosen it, or search for longer.";
}
