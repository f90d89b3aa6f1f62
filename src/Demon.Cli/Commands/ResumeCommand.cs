using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sweeps;
using Demon.Trap.Reproducing;

namespace Demon.Cli.Commands;

internal sealed class ResumeCommand : DemonCommand
{
    private readonly Argument<string> directory = new("DIR") { Description = "The folder of a run, a sweep or a reproduction." };

    public ResumeCommand()
        : base("resume", "Continues or extends a run, a sweep or a reproduction.", "demon resume runs/first --set search.generations=400")
    {
        Add(directory);
        Add(SharedOptions.Set);
        Add(TimeOption.For);
        Add(SharedOptions.Json);
        Add(SharedOptions.NoReport);
        ComputeOptions.AddCoordinating(this);
    }

    public override Task<ExitCode> RunAsync(Session session) =>
        ResumeAsync(session, session.Arguments.GetRequiredValue(directory), session.Overrides, TimeOption.Read(session));

    /// <summary>Takes whatever the folder holds to its end, with these values of --set and --for.</summary>
    public static Task<ExitCode> ResumeAsync(Session session, string path, IReadOnlyList<string> overrides, TimeSpan? time)
    {
        if (time is not null && (OutputFolder.HoldsReproduction(path) || SweepFolder.Holds(path)))
            throw new BadInputException($"--for is for a single run, and {path} holds many. Name one of them, or set search.budget.");
        if (OutputFolder.HoldsReproduction(path)) return ResumeReproductionAsync(session, path, overrides);
        if (SweepFolder.Holds(path)) return ResumeSweepAsync(session, new SweepFolder(path), overrides);
        if (File.Exists(Path.Combine(path, OutputFolder.CalibrationName)))
        {
            throw new BadInputException(
                $"{path} holds a calibration, and no run. Train its experiment: demon train {new RunFolder(path).ExperimentPath}");
        }

        if (new RunFolder(path).HoldsRun) return ResumeRunAsync(session, new RunFolder(path), overrides, time);
        throw new BadInputException(Directory.Exists(path)
            ? $"{path} holds nothing to resume. If a command was stopped before it wrote anything there, run that command again."
            : $"There is no folder {path}.");
    }

    private static async Task<ExitCode> ResumeRunAsync(Session session, RunFolder folder, IReadOnlyList<string> overrides, TimeSpan? time)
    {
        (Experiment experiment, RunContext context) =
            await EnterAsync(session, folder.Path, () => Resumption.Change(folder.ReadExperiment(), overrides), read => [read]);
        return await TrainCommand.TrainAsync(session, experiment, context, time);
    }

    private static async Task<ExitCode> ResumeSweepAsync(Session session, SweepFolder folder, IReadOnlyList<string> overrides)
    {
        (SweepGrid grid, RunContext context) =
            await EnterAsync(session, folder.Path, () => Sweep.Change(folder.ReadGrid(), overrides), read => read.Experiments());
        return await SweepCommand.SweepAsync(session, grid, context);
    }

    private static async Task<ExitCode> ResumeReproductionAsync(Session session, string path, IReadOnlyList<string> overrides)
    {
        (Reproduction reproduction, RunContext context) =
            await EnterAsync(session, path, () => Reproduction.Read(path, overrides), _ => []);
        return await ReproduceCommand.ReproduceAsync(session, reproduction, context);
    }

    /// <summary>Reads the folder under its lock, and logs into it only once nothing stands in the way.</summary>
    private static async Task<(T Stored, RunContext Context)> EnterAsync<T>(
        Session session, string path, Func<T> read, Func<T, IEnumerable<Experiment>> experimentsOf)
    {
        // A standby holds its folder already.
        FolderLock? held = session.Folder is null ? FolderLock.Acquire(path, session.Log, session.Interruption) : null;
        try
        {
            T stored = await session.PrepareAsync($"Reading {path}", read);
            (T, RunContext) entered = (stored, await session.StartComputingAsync(experimentsOf(stored)));
            session.Enter(path, held);
            bool isChanged = session.Overrides.Count > 0 || TimeOption.Read(session) is not null;
            if (isChanged && held is not null && session.Leadership is null) RunFiles.Separate(path);
            return entered;
        }
        catch
        {
            held?.Dispose();
            throw;
        }
    }
}
