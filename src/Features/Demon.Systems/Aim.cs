using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Systems.Model;

namespace Demon.Systems;

/// <summary>What a timed task minimises. A steady one has no choice: it maximises power.</summary>
/// <param name="Failure">True for the share of failures, and false for the work.</param>
/// <param name="WorkPrice">What 1 kT of work adds to the share of failures.</param>
internal sealed record Aim(bool Failure = false, double WorkPrice = 0)
{
    public static readonly KeyGroup<Aim> Keys = new(new Aim());

    public static readonly Key Minimise = Keys.Add(
        "task.minimise", KeyType.Choice(("work", false), ("failure", true)), "work, failure",
        aim => aim.Failure, (aim, value) => aim with { Failure = value });

    public static readonly Key Price = Keys.Add(
        "task.work_price", KeyType.Number(0, 1e6), "with \"failure\": what 1 kT of work adds to the score",
        aim => aim.WorkPrice, (aim, value) => aim with { WorkPrice = value }, unit: "1/kT");

    public static Goal LeastWork { get; } = new("work", "kT", MoreIsBetter: false);

    public static Goal LeastFailure { get; } = new("failure", "", MoreIsBetter: false);

    public static Goal MostPower { get; } = new("power", "kT/t_r", MoreIsBetter: true);

    /// <summary>Whether the search minimises the sum of the failure and a price of the work.</summary>
    public bool IsMixed => Failure && WorkPrice > 0;

    public Goal GoalOf(PotentialTask task) => !task.Timed ? MostPower : Failure ? LeastFailure : LeastWork;
}
