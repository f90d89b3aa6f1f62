using Demon.Experiments.Runs;
using static Demon.Reports.Notation;

namespace Demon.Watch;

/// <summary>Each worker's state and rate. Silent workers come first, so that they show among a thousand.</summary>
internal static class WorkersPanel
{
    public static Panel Of(Status? current, bool expanded)
    {
        var panel = new Panel("Workers");
        if (current is null) return panel with { Text = "None." };

        WorkerRow[] workers = [.. current.Workers.OrderByDescending(IsSilent).ThenBy(worker => worker.Name, StringComparer.Ordinal)];
        IEnumerable<string> states = workers.CountBy(worker => worker.State).Select(state => $"{Count(state.Value)} {state.Key}").Order();
        string text = workers.Length == 0 ? "None."
            : $"{Counted(workers.Length, "worker")} with {Counted(workers.Sum(worker => worker.Threads), "thread")}: " +
                $"{string.Join(", ", states)}.";
        if (current.Address is { } address) text += $" Workers join at {address}.";
        return (panel with { Text = text }).WithTable(["Worker", "Threads", "State", "Events/s", "Evaluations"], workers, RowOf, expanded);
    }

    private static bool IsSilent(WorkerRow worker) => worker.State == WorkerRow.Silent;

    private static Row RowOf(WorkerRow worker) =>
        new([worker.Name, Count(worker.Threads), worker.State, Number(worker.EventsPerSecond, 2), Count(worker.Evaluations)])
        {
            Alarming = IsSilent(worker),
        };
}
