using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;
using Demon.Reports;
using Demon.Reports.Pages;
using Demon.Trap.Reproducing;

namespace Demon.Cli.Commands;

internal sealed class ReproduceCommand : DemonCommand
{
    private readonly Option<string> output = SharedOptions.Out("The folder for the runs, the figures and the table of claims.");

    public ReproduceCommand()
        : base(
            "reproduce", "Trains every protocol of the paper from scratch, draws its figures and tests its claims.",
            "demon reproduce --out runs/paper")
    {
        Add(output);
        AnalysisOptions.AddSampling(this);
        Add(SharedOptions.Set);
        Add(SharedOptions.Json);
        ComputeOptions.AddCoordinating(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        string path = session.Arguments.GetRequiredValue(output);
        OutputFolder.RequireFree(path);
        var reproduction = new Reproduction(ReproductionPlan.Plan(session.Overrides), AnalysisOptions.ReadSampling(session.Arguments));
        RunContext context = await session.StartComputingAsync();
        session.Enter(path, OutputFolder.Claim(path));
        return await ReproduceAsync(session, reproduction, context);
    }

    /// <summary>Runs or resumes the reproduction in the session's folder, and prints its claims.</summary>
    public static async Task<ExitCode> ReproduceAsync(Session session, Reproduction reproduction, RunContext context)
    {
        string folder = session.Folder!;
        SweepRow[] rows = await reproduction.TrainAsync(folder, SweepCommand.AtOnce(session), context);
        await session.StopComputingAsync();
        if (rows.Count(row => row.Result is null) is > 0 and var failed)
        {
            session.Log.Error(
                "{Failed} of {Runs} trainings failed. Once the cause is cured, resume the reproduction.", failed, rows.Length);
            return ExitCode.Failed;
        }

        ParallelOptions threads = AnalysisOptions.Threads(session);
        Claim[] claims = reproduction.Publish(folder, rows, threads, session.Log);
        if (session.WantsReport) RunReport.WriteEach(SweepFolder.OfReproduction(folder), rows, threads, session.Log);
        string table = ResultText.Columns([["claim", "paper", "measured", "Euler", "agrees"], .. claims.Select(Row)]);
        await session.PrintAsync(
            new { Claims = claims, Folder = folder, session.Seconds },
            $"{table}\nTolerances, reasons and figures: {Path.Combine(folder, Publication.ReportName)}\n");
        return ExitCode.Done;
    }

    private static string[] Row(Claim claim) =>
    [
        claim.Name,
        claim.Relation switch { Relation.AtMost => "<= ", Relation.AtLeast => ">= ", _ => "" } + NumberText.Rounded(claim.Paper),
        claim.Error > 0 ? NumberFormat.Plain.WithError(claim.Measured, claim.Error) : NumberText.Rounded(claim.Measured, 4),
        double.IsNaN(claim.Euler) ? "" : NumberText.Rounded(claim.Euler, 4),
        claim.Agrees ? "yes" : "no",
    ];
}
