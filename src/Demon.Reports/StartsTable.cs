using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Scenarios;
using static Demon.Reports.Notation;

namespace Demon.Reports;

/// <summary>The starts of a budgeted search as the rows of a table.</summary>
internal static class StartsTable
{
    public static string[] Columns(Goal goal) => ["Start", Capitalised(goal.Label), "State", "Refines", "Population", "Mutation", "Events"];

    /// <summary>Counts the starts after the ordinary search. A gap in their numbers shows that not all are listed.</summary>
    public static string HowMany(IReadOnlyList<StartRecord> starts)
    {
        int listed = starts.Count(start => start.Number > 0);
        int highest = starts.Max(start => start.Number);
        return listed == highest ? Counted(listed, "start") : $"{Count(listed)} of at least {Counted(highest, "start")}";
    }

    /// <summary>Those without a score come last.</summary>
    public static StartRecord[] BestFirst(IEnumerable<StartRecord> starts, Goal goal) =>
        [.. starts.OrderByDescending(start => goal.MoreIsBetter ? start.Value : -start.Value)];

    /// <param name="start">One start.</param>
    /// <param name="searching">Whether the search is going on.</param>
    public static string[] Cells(StartRecord start, bool searching) =>
    [
        Count(start.Number),
        Number(start.Value),
        start.State == StartState.Running && !searching ? "not ended" : start.State.ToString().ToLowerInvariant(),
        start.Parent is { } parent ? Count(parent) : "",
        Count(start.Population),
        Number(start.Mutation, 2),
        Number(start.Cost, 2),
    ];
}
