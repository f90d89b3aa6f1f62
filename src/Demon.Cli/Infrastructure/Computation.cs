using System.CommandLine;
using Demon.Cluster;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;

namespace Demon.Cli.Infrastructure;

/// <summary>A command's threads and workers while they compute, and the display of their progress.</summary>
internal sealed class Computation : IAsyncDisposable
{
    private ProgressDisplay? display;
    private StatusFile? status;
    private Task? stopping;

    private Computation(RunContext context) => Context = context;

    public RunContext Context { get; }

    /// <summary>Starts the pool that the options ask for.</summary>
    public static async Task<Computation> StartAsync(ParseResult arguments, CommandLog log, CancellationToken interruption)
    {
        ComputePool pool = await ComputePool.StartAsync(
            ComputeOptions.Read(arguments), Features.BuildEvaluator, () => ScenarioTable.Probe, log.Logger, interruption);
        return new Computation(new RunContext(pool, log.Logger, new Progress(), interruption));
    }

    /// <summary>Shows the progress of trainings on the terminal, and in the folder's status.json.</summary>
    public void ShowProgress(string folder, Terminal terminal)
    {
        display = new ProgressDisplay(Context.Progress, terminal, Context.Log);
        status = new StatusFile(folder, Context.Progress, Context.Pool);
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
    }

    private async Task StopAsync()
    {
        if (status is not null) await status.DisposeAsync();
        await Context.Pool.DisposeAsync();
    }
}
