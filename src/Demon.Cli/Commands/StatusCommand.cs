using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;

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
        RunMonitor.RequireTraining(folder);
        string resume = $"demon resume {CommandLine.Quoted(folder)}";
        Condition condition = new RunMonitor(folder, resume).LookUntilSure(session.Log, session.Interruption);

        Status? status = condition.Last;
        ProgressState progress = status?.Progress ?? ProgressState.Unknown;
        WorkerRow[] workers = condition.Current?.Workers ?? [];
        IReadOnlyList<StandbyRow> standbys = condition.Current?.Standbys ?? [];
        string? address = condition.Current?.Address;
        if (condition.Activity != Activity.Running) progress = progress with { EventsPerSecond = 0, SecondsLeft = double.NaN };

        // The search's last score is from short trajectories. A finished run has a better figure.
        Result? result = condition.Activity == Activity.Finished ? ResultIn(new RunFolder(folder)) : null;
        Headline? validated = result?.Headline();
        if (result?.Generations is { } done)
        {
            progress = new ProgressState(done, done, validated!.Value ?? double.NaN, 0, double.NaN, 1, 1)
            {
                Quantity = validated.Goal.Name,
                ShareDone = 1,
            };
        }

        List<string[]> lines = [["state", Explain(condition, resume)]];
        if (result?.Unmet() is { } unmet) lines.Insert(0, ["NOT MET", unmet]);
        if (status is not null || validated is not null) lines.Add(["progress", ProgressDisplay.Describe(progress)]);
        if (validated is not null) lines.Add(["validated", $"{validated.Text(NumberFormat.Plain)} {validated.Goal.Unit}"]);
        if (status is not null) lines.Add(["updated", $"{status.Updated.ToLocalTime():yyyy-MM-dd HH:mm:ss}"]);
        if (address is not null) lines.Add(["address", address]);
        var score =
            new { Value = progress.Power, ValueError = validated?.Error, PowerError = validated?.Error, Requirements = result?.Judged() };
        var cluster = new { status?.Updated, Address = address, Workers = workers, Standbys = standbys };
        List<string> tables = [ResultText.Columns(lines)];
        if (workers.Length > 0) tables.Add(Table(workers));
        if (standbys.Count > 0) tables.Add(Table(standbys));
        await session.PrintAsync(Json.Merge(new { State = StateOf(condition) }, progress, score, cluster), string.Join('\n', tables));
        return ExitCode.Done;
    }

    private static Result? ResultIn(RunFolder run) => File.Exists(run.ResultPath) ? run.ReadResult(run.ReadExperiment().Scenario) : null;

    /// <summary>Scripts rely on this command's states, so it leaves two finer ones to the live page.</summary>
    private static string StateOf(Condition condition) => condition.Activity switch
    {
        Activity.Finishing => "running",
        Activity.Died => "stopped",
        _ => condition.State,
    };

    private static string Explain(Condition condition, string resume) => condition.Activity switch
    {
        Activity.Stopped or Activity.Died => $"stopped; continue with: {resume}",
        Activity.Stalled => $"stalled. {condition.Notice}",
        Activity.Standby => $"standby. {condition.Notice}",
        Activity.Waiting => "waiting for a worker",
        _ => StateOf(condition),
    };

    private static string Table(WorkerRow[] workers) => ResultText.Columns(
    [
        ["worker", "threads", "state", "events/s", "evaluations"],
        .. workers.Select(worker =>
            (string[])[worker.Name, $"{worker.Threads}", worker.State, NumberText.Large(worker.EventsPerSecond), $"{worker.Evaluations}"]),
    ]);

    private static string Table(IEnumerable<StandbyRow> standbys) => ResultText.Columns(
    [
        ["standby", "address", "state", "behind"],
        .. standbys.Select(standby => (string[])[standby.Name, standby.Address, standby.State, standby.Lag()]),
    ]);
}
