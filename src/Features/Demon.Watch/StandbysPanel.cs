using Demon.Experiments.Runs;

namespace Demon.Watch;

/// <summary>Each standby's state, and how far its copy is behind.</summary>
internal static class StandbysPanel
{
    /// <summary>Null for a run without standbys.</summary>
    public static Panel? Of(Status? current, bool expanded) => current is { Standbys.Count: > 0 }
        ? new Panel("Standbys").WithTable(["Standby", "Address", "State", "Behind"], current.Standbys, RowOf, expanded)
        : null;

    private static Row RowOf(StandbyRow standby) =>
        new([standby.Name, standby.Address, standby.State, standby.Lag()]) { Alarming = standby.State == WorkerRow.Silent };
}
