namespace Demon.Systems.Model;

/// <summary>A goal as the file states it: a formula of quantities, to be made greatest or least.</summary>
internal sealed record StatedGoal(string Formula, bool MoreIsBetter)
{
    private static readonly Dictionary<string, string> Units = new()
    {
        ["work"] = "kT",
        ["failure"] = "",
        ["power"] = "kT/t_r",
        ["efficiency"] = "",
    };

    public static StatedGoal LeastWork { get; } = new("work", MoreIsBetter: false);

    public static StatedGoal LeastFailure { get; } = new("failure", MoreIsBetter: false);

    public static StatedGoal MostPower { get; } = new("power", MoreIsBetter: true);

    /// <summary>A goal that is one of these words goes by that name. Any other is the objective.</summary>
    public static IEnumerable<string> Words => Units.Keys;

    public Goal Named() =>
        Units.TryGetValue(Formula, out string? unit) ? new(Formula, unit, MoreIsBetter) : new("objective", "", MoreIsBetter);
}
