using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster;
using Demon.Cluster.Membership;
using Demon.Cluster.Standbys;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;

namespace Demon.Cli.Commands;

internal sealed class StandbyCommand : DemonCommand
{
    private readonly Option<string> output =
        SharedOptions.Out("The folder for the copy: a new one, or that of an earlier coordinator or standby of this run.");

    public StandbyCommand()
        : base(
            "standby", "Keeps a copy of a run or a sweep, and takes it over if its coordinator is lost.",
            "demon standby --join node01:7400 --listen 0.0.0.0:7400 --out runs/big --keys keys")
    {
        Add(JoinOptions.Join);
        Add(output);
        Add(JoinOptions.Program);
        Add(JoinOptions.GiveUpAfter);
        Add(SharedOptions.Json);
        Add(SharedOptions.NoReport);
        ComputeOptions.AddCoordinating(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        string path = session.Arguments.GetRequiredValue(output);
        string join = session.Arguments.GetRequiredValue(JoinOptions.Join);
        TimeSpan patience = JoinOptions.Patience(session.Arguments);
        NetworkOptions network = session.Compute.Network
            ?? throw new BadInputException("A standby needs --listen HOST:PORT, where workers find it once it has taken over.");
        session.Compute.RequireThreads();
        session.LoadProgram();
        bool isCopy = RunFiles.HoldsCopy(path);
        if (!isCopy) RunFiles.RequireFreeForCopy(path);

        CoordinatorNode coordinator = await CoordinatorNode.ClaimAsync(network, session.Log, session.Interruption);
        coordinator.StartMember();
        var standby = new StandbyNode(coordinator, join, patience, Features.Evaluators(session.Program));
        await standby.CheckAddressAsync(session.Interruption);
        session.Hold(path, isCopy ? FolderLock.Acquire(path, session.Log, session.Interruption) : OutputFolder.Claim(path));
        coordinator.Files = RunFiles.OfStandby(path, session.Program?.Settings);
        ComputeOptions.Announce(session.Arguments, coordinator.Address);
        session.Log.Information("Standing by on {Address:l}", coordinator.Address);
        return await StandByAsync(session, standby);
    }

    /// <summary>Runs a command. Whenever it gives way to another coordinator of its run, it goes on as that one's standby.</summary>
    public static async Task<ExitCode> RunOrStandByAsync(Session session, Func<Task<ExitCode>> command)
    {
        while (true)
        {
            try
            {
                return await command();
            }
            catch (OperationCanceledException)
                when (session.Leadership?.Rival is { } rival && !session.Interruption.IsCancellationRequested)
            {
                CoordinatorNode coordinator = session.Leadership.Coordinator;
                await session.StopComputingAsync();
                TimeSpan patience = JoinOptions.Patience(session.Arguments);
                var standby = new StandbyNode(coordinator, rival, patience, Features.Evaluators(session.Program)) { MayTakeOver = true };
                command = () => StandByAsync(session, standby);
            }
        }
    }

    /// <summary>Stands by in the session's folder, and then takes the run from where the copy stands to its report.</summary>
    private static async Task<ExitCode> StandByAsync(Session session, StandbyNode standby)
    {
        string path = session.Folder!;
        IRunFiles files = standby.Coordinator.Files!;
        void Following(string? coordinator)
        {
            session.LogIntoFolder();
            StatusFile.WriteForStandby(path, coordinator);
        }

        session.IsStandby = true;
        bool leads = await standby.RunAsync(Following, session.Interruption) == StandbyEnd.TakesOver;
        session.IsStandby = false;
        if (!standby.MayTakeOver && !files.IsFinished) throw new WorkerException($"The run has ended before {path} had a copy of it.");

        session.Log.Information("{News:l}", leads ? "No coordinator leads the run, so this standby takes it over" : "The run has ended");
        session.Compute = leads
            ? session.Compute with { Standby = standby.Coordinator }
            : new ComputePoolOptions(Math.Max(1, session.Compute.Threads));
        session.IsFinishingCopy = true;
        TimeSpan? time = files is { IsFinished: false, TimeLeft.Ticks: > 0 } ? files.TimeLeft : null;
        return await ResumeCommand.ResumeAsync(session, path, overrides: [], time);
    }
}
