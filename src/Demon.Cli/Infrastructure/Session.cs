using System.CommandLine;
using System.Diagnostics;
using Demon.Cluster;
using Demon.Cluster.Membership;
using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Experiments.Text;
using Serilog;

namespace Demon.Cli.Infrastructure;

/// <summary>One run of one command: its arguments, and the log, computation and folder that last as long as it does.</summary>
internal sealed class Session(ParseResult arguments) : IDisposable
{
    private static readonly TimeSpan LongestSilence = TimeSpan.FromSeconds(1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Interruption interruption = new();
    private readonly CommandLog log = new();
    private Computation? computation;
    private FolderLock? held;

    public ParseResult Arguments => arguments;

    public ILogger Log => log.Logger;

    public CancellationToken Interruption => interruption.Token;

    /// <summary>The values of --set.</summary>
    public IReadOnlyList<string> Overrides => Arguments.GetValue(SharedOptions.Set) ?? [];

    public bool WantsReport => !Arguments.GetValue(SharedOptions.NoReport);

    /// <summary>The folder that <c>demon resume</c> would continue.</summary>
    public string? Folder { get; private set; }

    /// <summary>Where the command computes: as its options say, until a standby sets it.</summary>
    public ComputePoolOptions Compute
    {
        get => field ??= ComputeOptions.Read(Arguments);
        set;
    }

    /// <summary>Null unless the command computes, and listens for workers.</summary>
    public Leadership? Leadership => computation?.Context.Pool.Leadership;

    /// <summary>Whether the folder is a copy that another coordinator fills.</summary>
    public bool IsStandby { get; set; }

    /// <summary>Whether the command has been a standby, so that its folder may well be finished already.</summary>
    public bool IsFinishingCopy { get; set; }

    public double Seconds => Math.Round(clock.Elapsed.TotalSeconds, 3);

    /// <summary>The protocol that SOURCE and --set name.</summary>
    /// <param name="mustBeSound">Whether an <see cref="Experiment.Flaw"/> is an error, and not a warning.</param>
    public async Task<Experiment> LoadSourceAsync(bool mustBeSound = false)
    {
        string source = Arguments.GetRequiredValue(SharedOptions.Source);
        Experiment experiment = await PrepareAsync("Reading the protocol", () => Source.Load(source, Overrides));
        if (mustBeSound) experiment.RequireSound();
        return Noted(experiment);
    }

    /// <summary>Does work that writes nothing, so a signal need not wait for it. If it lasts, the user is told what it is.</summary>
    public async Task<T> PrepareAsync<T>(string description, Func<T> work)
    {
        Task<T> working = Task.Run(work).WaitAsync(Interruption);
        await Task.WhenAny(working, Task.Delay(LongestSilence));
        if (!working.IsCompleted) Log.Information("{Description:l}", description);
        return await working;
    }

    /// <summary>Tells the user the experiment's notes.</summary>
    public T Noted<T>(T experiment)
        where T : Experiment
    {
        Warn(experiment.Notes);
        return experiment;
    }

    public void Warn(IEnumerable<string> warnings) => log.Warn(warnings);

    /// <summary>Call it before creating a folder, so that bad options leave none behind.</summary>
    public async Task<RunContext> StartComputingAsync()
    {
        computation = await Computation.StartAsync(Compute, Log, Interruption);
        ComputeOptions.Announce(Arguments, computation.Context.Pool.Address);
        return computation.Context;
    }

    /// <summary>Keeps a resumable folder locked until the session ends.</summary>
    public void Hold(string folder, FolderLock folderLock)
    {
        Folder = folder;
        held = folderLock;
    }

    /// <summary>Call it only once nothing stands in the way, so that a folder that is refused stays as it was.</summary>
    public void LogIntoFolder() => log.CopyInto(Folder!);

    /// <summary>Holds the folder, unless the session does already and there is no lock to give, and publishes its trainings.</summary>
    public void Enter(string folder, FolderLock? folderLock)
    {
        if (folderLock is not null) Hold(folder, folderLock);
        LogIntoFolder();
        computation!.Publish(folder, log.Terminal);
    }

    /// <inheritdoc cref="Computation.BeginToStopAsync"/>
    public Task BeginToStopComputingAsync() => computation!.BeginToStopAsync();

    /// <summary>It does nothing the second time.</summary>
    public async Task StopComputingAsync()
    {
        if (computation is not null) await computation.DisposeAsync();
        computation = null;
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
        held?.Dispose();
        interruption.Dispose();
    }
}
