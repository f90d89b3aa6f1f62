using System.CommandLine;
using System.Diagnostics;
using Demon.Cluster;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Power;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;
using Serilog;
using Serilog.Core;

namespace Demon.Cli.Infrastructure;

/// <summary>One run of one command: its arguments, its log, its pool, the folder it holds, and its output.</summary>
internal sealed class Session : IDisposable
{
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Interruption interruption = new();
    private readonly Terminal terminal = new();
    private readonly FolderLog folderLog = new();
    private readonly Logger log;
    private readonly Progress progress = new();
    private ProgressDisplay? display;
    private StatusFile? status;
    private ComputePool? pool;
    private FolderLock? held;

    public Session(ParseResult arguments)
    {
        Arguments = arguments;
        log = new LoggerConfiguration().WriteTo.Sink(terminal).WriteTo.Sink(folderLog).CreateLogger();

        // Akka's own log, if a --config file turns it on, goes to the global logger.
        Serilog.Log.Logger = log;
    }

    public ParseResult Arguments { get; }

    /// <summary>Goes to standard error, and to the folder's log once there is one.</summary>
    public ILogger Log => log;

    public CancellationToken Interruption => interruption.Token;

    /// <summary>The values of --set.</summary>
    public IReadOnlyList<string> Overrides => Arguments.GetValue(SharedOptions.Set) ?? [];

    public bool WantsReport => !Arguments.GetValue(SharedOptions.NoReport);

    /// <summary>The folder that <c>demon resume</c> would continue.</summary>
    public string? Folder { get; private set; }

    public double Seconds => Math.Round(clock.Elapsed.TotalSeconds, 3);

    /// <summary>The protocol that SOURCE and --set name.</summary>
    public Experiment LoadSource() => Noted(Source.Load(Arguments.GetRequiredValue(SharedOptions.Source), Overrides));

    /// <summary>Tells the user the experiment's notes.</summary>
    public Experiment Noted(Experiment experiment)
    {
        Warn(experiment.Notes);
        return experiment;
    }

    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings) Log.Warning("{Warning:l}", warning);
    }

    /// <summary>Starts the pool that the options ask for. Call it before creating a folder, so that bad options leave none behind.</summary>
    public async Task<RunContext> StartComputingAsync()
    {
        pool = await ComputePool.StartAsync(ComputeOptions.Read(Arguments), PowerEvaluator.Parse, () => PowerEvaluator.Probe, Log, Interruption);
        ComputeOptions.Announce(Arguments, pool);
        return new RunContext(pool, Log, progress, Interruption);
    }

    /// <summary>Keeps a resumable folder locked until the session ends, logs into it, and shows the progress of its trainings.</summary>
    public void Enter(string folder, FolderLock folderLock)
    {
        (Folder, held) = (folder, folderLock);
        folderLog.Open(folder);
        display = new ProgressDisplay(progress, terminal, Log);
        status = new StatusFile(folder, progress, pool!);
    }

    /// <summary>Ends the progress display and lets the workers go. It does nothing the second time.</summary>
    public async Task StopComputingAsync()
    {
        if (display is not null) await display.DisposeAsync();
        display = null;
        if (status is not null) await status.DisposeAsync();
        status = null;
        if (pool is not null) await pool.DisposeAsync();
        pool = null;
    }

    /// <summary>Prints a command's result: <paramref name="fields"/> with --json, and otherwise <paramref name="text"/>.</summary>
    public async Task PrintAsync(object fields, string text)
    {
        await StopComputingAsync();
        await Console.Out.WriteAsync(Arguments.GetValue(SharedOptions.Json) ? Json.Format(fields) : text);
    }

    public void Dispose()
    {
        log.Dispose();
        folderLog.Dispose();
        held?.Dispose();
        interruption.Dispose();
    }
}
