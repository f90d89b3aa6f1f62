using Demon.Experiments.Runs;
using Demon.Experiments.Text;
using Serilog;
using Spectre.Console;
using Progress = Demon.Experiments.Runs.Progress;

namespace Demon.Cli.Infrastructure;

/// <summary>Publishes progress: a live bar on a terminal, and lines in the log, ever fewer as a run goes on.</summary>
internal sealed class ProgressDisplay : IAsyncDisposable
{
    private const int TicksInASecond = 4, LongestSilence = 60 * TicksInASecond;

    private readonly PeriodicTimer timer = new(TimeSpan.FromSeconds(1.0 / TicksInASecond));
    private readonly Progress progress;
    private readonly ILogger log;
    private readonly Task showing;

    public ProgressDisplay(Progress progress, Terminal terminal, ILogger log)
    {
        (this.progress, this.log) = (progress, log.ForContext(Terminal.ProgressProperty, true));
        showing = terminal.Live is not { } console ? PublishAsync(_ => { }) : console.Progress()
            .AutoClear(true).AutoRefresh(false)
            .Columns(new ProgressBarColumn { Width = 12 }, new TaskDescriptionColumn { Alignment = Justify.Left })
            .StartAsync(context =>
            {
                ProgressTask bar = context.AddTask("starting", maxValue: 1);
                return PublishAsync(state =>
                {
                    (bar.Description, bar.Value) = (Markup.Escape(Describe(state)), state.ShareDone);
                    context.Refresh();
                });
            });
    }

    public static string Describe(ProgressState state)
    {
        bool exploring = state.Starts > 0;
        string budget = state.Budget is { } most ? $"/{NumberText.Large(most)}" : "";
        List<string> parts = exploring
            ? [$"events {NumberText.Large(state.Events)}{budget}", $"starts {state.Starts}"]
            : [$"generation {state.Generation}/{state.Generations}"];
        if (!exploring && state.Generations == 0) parts.Clear();
        string quantity = exploring ? $"best {state.Quantity}" : state.Quantity;
        if (state.Runs > 1) parts.Insert(0, $"runs {state.RunsDone}/{state.Runs}");
        else if (double.IsFinite(state.Power)) parts.Add($"{quantity} {NumberText.Rounded(state.Power, 5)}");
        if (state is { Runs: 1, Objective: { } objective }) parts.Add($"objective {NumberText.Rounded(objective, 5)}");
        if (state.EventsPerSecond > 0) parts.Add($"{NumberText.Large(state.EventsPerSecond)} events/s");
        if (state.Generation == state.Generations && !exploring) parts.Add(state.RunsDone < state.Runs ? "validating" : "done");
        else if (double.IsFinite(state.SecondsLeft)) parts.Add($"{Progress.Duration(state.SecondsLeft)} left");
        return string.Join("  ", parts);
    }

    public async ValueTask DisposeAsync()
    {
        timer.Dispose();
        await showing;
    }

    private async Task PublishAsync(Action<ProgressState> draw)
    {
        ProgressState? logged = null;
        for (int tick = 1, due = 2; await timer.WaitForNextTickAsync(); tick++)
        {
            if (progress.Read() is not { } state) continue;
            draw(state);
            if (tick < due) continue;
            log.Information("{Line:l}", Describe(logged = state));
            due = tick + Math.Clamp(tick / 4, TicksInASecond, LongestSilence);
        }

        if (progress.Read() is { EventsPerSecond: > 0 } last && last != logged) log.Information("{Line:l}", Describe(last));
    }
}
