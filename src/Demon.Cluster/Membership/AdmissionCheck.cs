using System.Globalization;
using System.Runtime.InteropServices;
using Demon.Cluster.Computing;
using Demon.Cluster.Network;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Membership;

/// <summary>What a worker must pass to be admitted: the coordinator's source code, and its bits on a small job.</summary>
internal sealed record AdmissionCheck(Job Job, byte[] Expected, string Fingerprint)
{
    private const int LongestName = 100;

    // The longest wait that a timer allows.
    private static readonly TimeSpan Forever = TimeSpan.FromDays(49);

    /// <exception cref="ObjectiveException">The coordinator itself cannot evaluate the probe.</exception>
    public static async Task<AdmissionCheck> SetAsync(
        Round probe, Func<string, IEvaluator> build, TimeSpan timeLimit, CancellationToken cancellation)
    {
        // The dispatcher numbers its leases and objectives from 1. Each genome is a part, and so has the whole time limit.
        var job = new Job(
            Id: 0, ObjectiveId: 0, probe.Workload.Objective, MemoryMarshal.AsBytes(probe.Genomes.AsSpan()).ToArray(), probe.Count,
            probe.Workload.Width, probe.Key, FirstSegment: 0, probe.Workload.Segments, timeLimit.TotalSeconds)
        {
            Parts = probe.Count,
        };
        var assignment = new Assignment(job, new Lazy<IEvaluator>(() => build(probe.Workload.Objective)));
        Exception? thrown = null;
        Task<IJobReply> running = Task.Factory.StartNew(
            () => assignment.Run(out thrown), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        IJobReply reply;
        try
        {
            TimeSpan patience = timeLimit < Forever / job.Parts ? timeLimit * job.Parts : Forever;
            reply = await running.WaitAsync(patience, cancellation).ConfigureAwait(false);
        }
        catch (TimeoutException)
        {
            reply = assignment.Overrun();
        }

        return reply is JobDone done ? new AdmissionCheck(job, done.Results, SourceFingerprint.Of(build))
            : throw new ObjectiveException(
                $"The objective failed on the coordinator's test evaluation. {((JobFailed)reply).Reason}", thrown);
    }

    /// <summary>This process's application as a worker.</summary>
    public static Application Apply(int threads, Func<string, IEvaluator> build) =>
        new(new Hello(Node.Version, $"{Environment.MachineName}/{Environment.ProcessId}", threads), SourceFingerprint.Of(build));

    /// <summary>The name that a worker gives, made fit for a log.</summary>
    public static string NameOf(Hello hello) => string.Concat(hello.Name.Take(LongestName).Where(letter => !char.IsControl(letter)));

    /// <summary>The objection to a worker whose source code is not the coordinator's.</summary>
    public static string OtherCode(Hello hello) => hello.Version == Node.Version
        ? $"it was built from other source code than the coordinator, though both are {Node.Version}; install the same on both"
        : $"it runs version {hello.Version}, and the coordinator {Node.Version}; install the same on both";

    public string? Objection(Application application)
    {
        // The version alone decides nothing, since it also changes with commits that leave the code as it is.
        Hello hello = application.Hello;
        if (application.Fingerprint != Fingerprint) return OtherCode(hello);
        return hello.Threads is < 1 or > ComputeThreads.MostThreads ? $"it offers {hello.Threads} threads" : null;
    }

    public string? Objection(IJobReply reply)
    {
        if (reply is JobFailed failed) return $"it failed the test evaluation. {failed.Reason}";
        if (reply is not JobDone done || done.Results.Length != Expected.Length) return "it did not answer the test evaluation";

        // They are compared as numbers, because processors differ in the sign that they give a NaN.
        ReadOnlySpan<double> given = MemoryMarshal.Cast<byte, double>(done.Results);
        ReadOnlySpan<double> expected = MemoryMarshal.Cast<byte, double>(Expected);
        int same = given.CommonPrefixLength(expected);
        if (same == expected.Length) return null;
        return string.Create(
            CultureInfo.InvariantCulture,
            $"its bits on a test evaluation differ from the coordinator's: its objective gives {given[same]} for {expected[same]}, " +
            $"so it would change the result; run the same build, with the same constants and data, on both");
    }
}
