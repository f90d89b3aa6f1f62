using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using Demon.Reports.Watching;

namespace Demon.Cli.Commands;

internal sealed class StatusCommand : DemonCommand
{
    private readonly Argument<string> directory = new("DIR") { Description = "The folder of a run, a sweep or a reproduction." };

    public StatusCommand()
        : base("status", "Shows the progress and the workers of a run, from another terminal.", "demon status runs/first")
    {
        Add(directory);
        Add(SharedOptions.Json);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        string folder = session.Arguments.GetRequiredValue(directory);
        FolderStatus.RequireUsed(folder);

        string path = Path.Combine(folder, Status.FileName);
        bool running = FolderLock.IsHeld(folder);
        Status? status = File.Exists(path) ? Json.ReadStored<Status>(path) : null;
        ProgressState progress = status?.Progress ?? new ProgressState(0, 0, double.NaN, 0, double.NaN, 0, 0);
        WorkerRow[] workers = running ? status?.Workers ?? [] : [];
        string? address = running ? status?.Address : null;
        string state = !running ? (FolderStatus.IsFinished(folder, progress) ? "finished" : "stopped")
            : status is null ? "starting"
            : DateTimeOffset.UtcNow - status.Updated > FolderStatus.StaleAfter ? "stalled"
            : status.LacksWorkers() ? "waiting" : "running";
        if (state != "running") progress = progress with { EventsPerSecond = 0, SecondsLeft = double.NaN };

        // The search's last score is from short trajectories. A finished run has a better figure.
        Result? result = state == "finished" ? ResultIn(new RunFolder(folder)) : null;
        Headline? validated = result?.Headline();
        if (result?.Generations is { } done)
            progress =
                new ProgressState(done, done, validated!.Value ?? double.NaN, 0, double.NaN, 1, 1) { Quantity = validated.Goal.Name };

        List<string[]> lines = [["state", Explain(state, folder)]];
        if (status is not null || validated is not null) lines.Add(["progress", ProgressDisplay.Describe(progress)]);
        if (validated is not null) lines.Add(["validated", $"{validated.Text(NumberFormat.Plain)} {validated.Goal.Unit}"]);
        if (status is not null) lines.Add(["updated", $"{status.Updated.ToLocalTime():yyyy-MM-dd HH:mm:ss}"]);
        if (address is not null) lines.Add(["address", address]);
        await session.PrintAsync(
            Json.Merge(new { State = state }, progress,
                new { PowerError = validated?.Error, status?.Updated, Address = address, Workers = workers }),
            ResultText.Columns(lines) + (workers.Length > 0 ? "\n" + Table(workers) : ""));
        return ExitCode.Done;
    }

    private static Result? ResultIn(RunFolder run) => File.Exists(run.ResultPath) ? run.ReadResult(run.ReadExperiment().Scenario) : null;

    private static string Explain(string state, string folder) => state switch
    {
        "stopped" => $"stopped; continue with: demon resume {CommandLine.Quoted(folder)}",
        "stalled" => "stalled: the process lives, but has stopped reporting",
        "waiting" => "waiting for a worker",
        _ => state,
    };

    private static string Table(WorkerRow[] workers) => ResultText.Columns(
    [
        ["worker", "threads", "state", "events/s", "evaluations"],
        .. workers.Select(worker =>
            (string[])[worker.Name, $"{worker.Threads}", worker.State, NumberText.Large(worker.EventsPerSecond), $"{worker.Evaluations}"]),
    ]);
}
