using System.Text.Json;
using Demon.Cluster.Storage;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;

namespace Demon.Features.Tests.Experiments.Runs;

/// <summary>The test plays a run on another machine, and dates its files by that machine's clock.</summary>
public sealed class RunMonitorTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    [Theory]
    [InlineData(-180, 0, "running")]
    [InlineData(3600, 0, "running")]
    [InlineData(-180, 300, "stalled")]
    [InlineData(3600, 300, "stalled")]
    public async Task A_live_run_is_judged_by_its_own_clock(int secondsAhead, int secondsSinceReport, string state)
    {
        DateTime Now() => DateTime.UtcNow.AddSeconds(secondsAhead);
        string record = WriteRun(Now(), Now().AddSeconds(-secondsSinceReport));
        Task<Condition> looking = Task.Run(Look);
        for (; !looking.IsCompleted; await Task.Delay(20)) File.SetLastWriteTimeUtc(record, Now());

        Condition condition = await looking;
        Assert.Equal(state, condition.State);
        Assert.Equal(Now(), condition.Now, TimeSpan.FromMinutes(1));
    }

    [Fact]
    public void A_dead_run_whose_files_are_dated_in_the_future_is_not_running()
    {
        WriteRun(DateTime.UtcNow.AddHours(1), DateTime.UtcNow.AddHours(1));
        Assert.StartsWith("No sign of life", Look().Notice);
    }

    [Fact]
    public void A_sweep_that_was_interrupted_before_its_first_report_has_not_finished()
    {
        new SweepFolder(temporary.Root).WriteGrid(SweepGrid.Plan("linear", [], ["seed=1,2"], new HashSet<string>()));
        temporary.Write("sweep.csv", "");
        Assert.Equal("stopped", Look().State);
    }

    [Theory]
    [InlineData("calibration.json", "holds a calibration")]
    [InlineData("analysis.json", "holds an analysis")]
    public void A_folder_without_a_training_is_refused(string file, string message)
    {
        foreach (string name in (string[])[file, ".lock", "experiment.toml", "report.html"]) temporary.Write(name, "");
        Assert.Contains(message, Assert.Throws<BadInputException>(() => RunMonitor.RequireTraining(temporary.Root)).Message);
    }

    public void Dispose() => temporary.Dispose();

    private Condition Look() => new RunMonitor(temporary.Root, "demon resume").Look(CancellationToken.None);

    /// <returns>The path of the owner's record.</returns>
    private string WriteRun(DateTime heartbeat, DateTime report)
    {
        ProcessIdentity process = ProcessIdentity.Current with { Scope = "another machine" };
        var status = new Status(1, report, null, new ProgressState(3, 50, 0.9, 1e6, 90, 0, 1), [new("w", 1, "working", 1e6, 1)])
        {
            Process = process.ToString(),
        };
        File.SetLastWriteTimeUtc(temporary.Write("status.json", Json.Format(status)), report);
        string record = temporary.Write(".owner-1", JsonSerializer.Serialize(new Owner(process, "/run", null), OwnerJson.Default.Owner));
        File.SetLastWriteTimeUtc(record, heartbeat);
        return record;
    }
}
