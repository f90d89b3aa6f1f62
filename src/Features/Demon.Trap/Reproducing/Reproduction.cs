using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Reports;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;

namespace Demon.Trap.Reproducing;

/// <summary>
/// What a reproduction was asked to do. Stored as reproduction.json, it is all that a resumption needs. It holds every experiment in full,
/// so that a later release's defaults change nothing.
/// </summary>
internal sealed record Reproduction(SweepGrid Trainings, Sampling Sampling)
{
    public const string PlanName = OutputFolder.ReproductionName;

    /// <summary>The stored reproduction, with section.key=VALUE laid over its trainings as far as a resumed run allows.</summary>
    public static Reproduction Read(string folder, IReadOnlyList<string> overrides)
    {
        string path = Path.Combine(folder, PlanName);
        Reproduction stored = Json.ReadStored<Reproduction>(path);
        bool whole = stored.Trainings.Points.All(point => point?.Values.Count == 1) && stored.Sampling.IsValid
            && stored.Trainings.Points.Select(point => point.Folder).SequenceEqual(ReproductionPlan.Names);
        return whole ? stored with { Trainings = Sweep.Change(stored.Trainings, overrides) }
            : throw new BadInputException($"{path} is damaged: it does not list the trainings and the sampling of a reproduction.");
    }

    /// <summary>Trains or resumes every protocol, as a sweep inside the folder, whose lock the caller holds.</summary>
    public async Task<SweepRow[]> TrainAsync(string folder, int atOnce, RunContext context)
    {
        AtomicFile.WriteText(Path.Combine(folder, PlanName), Json.Format(Json.Merge(new { Format = StoredFormat.Version }, this)));
        using var held = FolderLock.Acquire(SweepFolder.OfReproduction(folder).Path);
        return await Sweep.RunAsync(SweepFolder.OfReproduction(folder), Trainings, atOnce, context);
    }

    /// <summary>Measures the champions of finished trainings, and writes the claims, the figures and the report.</summary>
    public Claim[] Publish(string folder, IReadOnlyList<SweepRow> rows, ParallelOptions parallel, Serilog.ILogger log)
    {
        SweepFolder runs = SweepFolder.OfReproduction(folder);
        Trained TrainedAt(SweepRow row) => new((PowerExperiment)RunReport.Champion(runs.RunOf(row.Point)), (PowerResult)row.Result!);
        var trained = rows.ToDictionary(row => row.Point.Folder, TrainedAt);
        log.Information("Measuring the protocols and testing the fluctuation theorems");
        var evidence = Evidence.Simulate(trained, Sampling, parallel);
        Claim[] claims = Claims.Of(evidence);
        new FileUpdates(log).TryWrite(Path.Combine(folder, "claims.csv"), Csv.Format(
            ["name", "statement", "relation", "paper", "tolerance", "measured", "error", "euler", "agrees", "note"],
            from c in claims
            let relation = Json.Merge(c)["relation"]!.ToString()
            select new object?[] { c.Name, c.Statement, relation, c.Paper, c.Tolerance, c.Measured, c.Error, c.Euler, c.Agrees, c.Note }));
        log.Information("Drawing the figures");
        Publication.WriteAll(ReproductionPage.Of(evidence, claims), folder, log);
        return claims;
    }
}
