using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;

namespace Demon.Cluster.Storage;

/// <summary>A process, described so that another can later tell whether it still runs.</summary>
/// <param name="Host">Its machine's name.</param>
/// <param name="Scope">Two processes of one scope can see each other: they have the same machine, boot, container and user.</param>
/// <param name="Id">Its process id.</param>
/// <param name="Start">When it started, in the system's own terms. This tells it from a later process with the same id.</param>
/// <param name="SlurmJob">Its Slurm cluster and job, if it has any.</param>
/// <param name="SlurmRestarts">How often that job had been requeued.</param>
internal sealed record ProcessIdentity(string Host, string Scope, int Id, string? Start, string? SlurmJob, int SlurmRestarts)
{
    public static ProcessIdentity Current { get; } = DescribeCurrent();

    public bool IsVisibleFromHere => Scope == Current.Scope && Start is not null;

    /// <summary>Meaningful only if <see cref="IsVisibleFromHere"/>.</summary>
    public bool IsRunning => StartOf(Id) == Start;

    /// <summary>Whether it belongs to an earlier attempt of the Slurm job in which this process runs.</summary>
    public bool WasRequeued => SlurmJob is not null && SlurmJob == Current.SlurmJob && SlurmRestarts < Current.SlurmRestarts;

    public override string ToString() => $"process {Id} on {Host}";

    private static ProcessIdentity DescribeCurrent()
    {
        string host = Environment.MachineName;
        string? boot = ReadOrNull(() => File.ReadAllText("/proc/sys/kernel/random/boot_id").Trim());
        string? container = ReadOrNull(() => new FileInfo("/proc/self/ns/pid").LinkTarget);
        string scope = $"{host} {boot} {container} {Environment.UserName}";

        string? job = Environment.GetEnvironmentVariable("SLURM_JOB_ID");
        if (job is not null) job = $"{Environment.GetEnvironmentVariable("SLURM_CLUSTER_NAME")}/{job}";
        _ = int.TryParse(Environment.GetEnvironmentVariable("SLURM_RESTART_COUNT"), CultureInfo.InvariantCulture, out int restarts);
        return new ProcessIdentity(host, scope, Environment.ProcessId, StartOf(Environment.ProcessId), job, restarts);
    }

    private static string? StartOf(int id) => ReadOrNull(() => OperatingSystem.IsLinux() ? StartOnLinux(id) : StartElsewhere(id));

    // Process.StartTime on Linux moves with the clock, and counts a killed process as running until its parent has waited for it.
    private static string? StartOnLinux(int id)
    {
        // The fields after the command's name, from the third in proc_pid_stat(5).
        const int State = 0, StartTime = 19;
        string line = File.ReadAllText($"/proc/{id}/stat");
        string[] fields = line[(line.LastIndexOf(')') + 2)..].Split(' ');
        return fields[State] is "Z" or "X" ? null : fields[StartTime];
    }

    private static string? StartElsewhere(int id)
    {
        using var process = Process.GetProcessById(id);
        return process.HasExited ? null : process.StartTime.ToUniversalTime().ToString("O", CultureInfo.InvariantCulture);
    }

    private static string? ReadOrNull(Func<string?> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (
            error is IOException or UnauthorizedAccessException or ArgumentException or InvalidOperationException or Win32Exception)
        {
            return null;
        }
    }
}
