using System.CommandLine;
using System.Diagnostics;
using Demon.Cluster;
using Demon.Cluster.Membership;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Experiments.Text;
using Demon.Programs;
using Demon.Programs.Running;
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

    /// <summary>The only other program that this process may run, if any.</summary>
    public LocalProgram? Program { get; private set; }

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
    /// <param name="experiments">What the user has asked to be computed. If they have a program, this process may run that.</param>
    public async Task<RunContext> StartComputingAsync(params IEnumerable<Experiment> experiments)
    {
        LocalProgram? program = experiments.FirstOrDefault() is ProgramExperiment first ? ProgramFor(first, experiments.Skip(1)) : null;
        computation = await Computation.StartAsync(Compute, program, Log, Interruption);
        ComputeOptions.Announce(Arguments, computation.Context.Pool.Address);
        return computation.Context;
    }

    /// <summary>Takes the program that a worker or a standby may run from --program.</summary>
    public void LoadProgram() => Program = Arguments.GetValue(JoinOptions.Program) is { } file ? LocalProgram.Load(file, Log) : null;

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
        computation!.Publish(folder, log.Terminal, Program?.Settings);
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
        Program?.Dispose();
        log.Dispose();
        held?.Dispose();
        interruption.Dispose();
    }

    private LocalProgram? ProgramFor(ProgramExperiment first, IEnumerable<Experiment> others)
    {
        // A standby's experiments came over the network.
        if (IsFinishingCopy) return Program;
        Program = new LocalProgram(first, Log);
        return others.All(Program.Serves) ? Program : throw new BadInputException(
            "A sweep runs one command, with the same parameters and outputs at every point. " +
            "To vary a constant g, add g = { value = 1 } to [parameters], and vary parameters.g.value.");
    }
}
