using Demon.Cluster;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Storage;
using Demon.Experiments.Runs;
using Demon.Experiments.Text;

namespace Demon.Cli.Infrastructure;

/// <summary>Keeps <c>status.json</c> fresh while a command runs. Through a file, <c>demon status</c> needs no port and no keys.</summary>
internal sealed class StatusFile : IAsyncDisposable
{
    private const int Format = 1;

    private readonly PeriodicTimer timer = new(TimeSpan.FromSeconds(1));
    private readonly Task publishing;

    public StatusFile(string folder, Progress progress, ComputePool pool)
    {
        string path = Path.Combine(folder, Status.FileName);
        DeleteEarlierStatus(path);
        publishing = PublishAsync(path, progress, pool);
    }

    /// <summary>The status of a standby's own folder. It changes only with the coordinator, which is null while there is none.</summary>
    public static void WriteForStandby(string folder, string? coordinator) => Write(
        Path.Combine(folder, Status.FileName),
        new Status(Format, DateTimeOffset.UtcNow, coordinator, ProgressState.Unknown, Workers: []) { IsStandby = true });

    public async ValueTask DisposeAsync()
    {
        timer.Dispose();
        await publishing;
    }

    /// <summary>An earlier command's workers must not pass for this one's.</summary>
    private static void DeleteEarlierStatus(string path)
    {
        try
        {
            File.Delete(path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // No reason to stop a run: the first update tries to replace it.
        }
    }

    private async Task PublishAsync(string path, Progress progress, ComputePool pool)
    {
        for (bool running = true; running;)
        {
            running = await timer.WaitForNextTickAsync();
            if (progress.Read() is not { } state) continue;
            IReadOnlyList<WorkerStatus> workers = await pool.WorkersAsync();
            double total = workers.Sum(worker => worker.Rate);
            WorkerRow[] rows = [.. workers.Select(worker => new WorkerRow(
                worker.Name, worker.Threads, worker.State.ToString().ToLowerInvariant(),
                total > 0 ? state.EventsPerSecond * worker.Rate / total : 0, worker.Evaluations))];
            StandbyRow[] standbys = [.. (pool.Leadership?.Standbys.Statuses() ?? []).Select(standby => new StandbyRow(
                standby.Name, standby.Address, standby.State.ToString().ToLowerInvariant(), standby.GenerationsBehind,
                Math.Round(standby.SecondsBehind, 1)))];
            var status = new Status(Format, DateTimeOffset.UtcNow, pool.Address, state, rows);
            Write(path, status with { Trainings = progress.ReadTrainings(), Standbys = standbys });
        }
    }

    private static void Write(string path, Status status)
    {
        try
        {
            AtomicFile.WriteText(path, Json.Format(status with { Process = ProcessIdentity.Current.ToString() }), flush: false);
        }
        catch (IOException)
        {
            // No reason to stop a run. If the disk is full, the next checkpoint says so.
        }
    }
}
