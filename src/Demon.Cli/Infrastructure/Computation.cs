using Demon.Cluster;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Programs.Running;
using Serilog;

namespace Demon.Cli.Infrastructure;

/// <summary>A command's threads and workers while they compute, and the display of their progress.</summary>
internal sealed class Computation : IAsyncDisposable
{
    private readonly CancellationTokenSource halting;
    private ProgressDisplay? display;
    private StatusFile? status;
    private Task? stopping;

    private Computation(ComputePool pool, ILogger log, CancellationToken interruption)
    {
        // Giving way to another coordinator stops the trainings as an interruption does.
        halting = CancellationTokenSource.CreateLinkedTokenSource(interruption, pool.Leadership?.GivingWay ?? default);
        Context = new RunContext(pool, log, new Progress(), halting.Token);
    }

    public RunContext Context { get; }

    public static async Task<Computation> StartAsync(
        ComputePoolOptions options, LocalProgram? program, ILogger log, CancellationToken interruption)
    {
        ComputePool pool = await ComputePool.StartAsync(
            options, Features.Evaluators(program), () => program?.Probe ?? ScenarioTable.Probe, log, interruption);
        return new Computation(pool, log, interruption);
    }

    /// <summary>
    /// Shows the progress of trainings on the terminal and in the folder's status.json, and offers the folder to standbys.
    /// </summary>
    public void Publish(string folder, Terminal terminal, RawSettings? local)
    {
        display = new ProgressDisplay(Context.Progress, terminal, Context.Log);
        status = new StatusFile(folder, Context.Progress, Context.Pool);
        if (Context.Pool.Leadership is { } leadership) leadership.Coordinator.Files ??= RunFiles.OfCoordinator(folder, local);
    }

    /// <summary>Ends the display, and starts to let the workers go. The command can do its last work meanwhile.</summary>
    public async Task BeginToStopAsync()
    {
        if (stopping is not null) return;
        if (display is not null) await display.DisposeAsync();
        stopping = Task.Run(StopAsync);
    }

    /// <summary>Ends the display and lets the workers go.</summary>
    public async ValueTask DisposeAsync()
    {
        await BeginToStopAsync();
        await stopping!;
        halting.Dispose();
    }

    private async Task StopAsync()
    {
        if (status is not null) await status.DisposeAsync();
        await Context.Pool.DisposeAsync();
    }
}
