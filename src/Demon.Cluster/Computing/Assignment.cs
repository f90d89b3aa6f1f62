using System.Runtime.InteropServices;
using Demon.Cluster.Calls;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Computing;

/// <summary>
/// A job in a worker's hands. Any threads may compute its <see cref="Job.Parts"/> at once, and the part that ends last gives the reply.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A token source without a timer holds nothing.")]
internal sealed class Assignment(Job job, Lazy<IEvaluator> evaluator, Lazy<Population>? seeded = null)
{
    private readonly CancellationTokenSource revocation = new();
    private readonly Lazy<byte[]> results = new(() => new byte[job.Segments * job.Count * job.Width * sizeof(double)]);
    private readonly double[] partSeconds = new double[job.Parts];
    private int partsLeft = job.Parts;
    private volatile int callsAnswered;
    private JobFailed? failure;
    private bool callHasFailed;

    public Job Job => job;

    public void Revoke()
    {
        try
        {
            revocation.Cancel();
        }
        catch (AggregateException)
        {
            // A user's objective has registered a callback, such as to kill a process that has ended already.
        }
    }

    /// <summary>Gives up on a job of which a part is past the time limit.</summary>
    /// <param name="subject">Names the genome, which the sender of a call knows already.</param>
    public JobFailed Overrun(string subject = "")
    {
        callHasFailed = job.IsOfCalls;
        return Fail($"It did not return within the time limit of {job.TimeLimit:0.###} s.{(job.IsOfCalls ? "" : subject)}");
    }

    /// <summary>Computes all parts on the calling thread. <paramref name="thrown"/> is what the objective threw, if it did.</summary>
    public IJobReply Run(out Exception? thrown)
    {
        thrown = null;
        for (int part = 0; part < job.Parts && failure is null; part++) thrown = RunPart(part);
        return Reply();
    }

    /// <summary>Computes one part on the calling thread, and returns what the objective threw, if it did.</summary>
    public Exception? RunPart(int part)
    {
        try
        {
            partSeconds[part] = Compute(from: job.FirstCellOf(part), to: job.FirstCellOf(part + 1));
        }
        catch (Exception error) when (!revocation.IsCancellationRequested)
        {
            bool isExplained = error is CallFailedException or ObjectiveException;
            callHasFailed = job.IsOfCalls && error is CallFailedException;
            Fail(isExplained ? error.Message : $"{error.GetType().Name}: {error.Message}");
            return isExplained ? error.InnerException : error;
        }
        catch (Exception) when (revocation.IsCancellationRequested)
        {
            // Whatever a revoked job throws, nobody is waiting for it.
        }

        return null;
    }

    /// <summary>Call it once for each part, when that has run or has been given up. The last call returns the reply.</summary>
    public IJobReply? EndPart() => Interlocked.Decrement(ref partsLeft) == 0 ? Reply() : null;

    private JobFailed Fail(string reason)
    {
        Interlocked.CompareExchange(ref failure, new JobFailed(job.Id, reason), null);
        Revoke();
        return failure;
    }

    /// <summary>Returns the seconds that it took.</summary>
    private double Compute(int from, int to)
    {
        IEvaluator built = evaluator.Value;
        Span<double> numbers = MemoryMarshal.Cast<byte, double>(results.Value.AsSpan());
        var genomes = new JobGenomes(job, seeded?.Value);
        double start = ProcessClock.Wall;
        for (int cell = from; cell < to && !revocation.IsCancellationRequested;)
        {
            (int segment, int first) = Math.DivRem(cell, job.Count);
            int count = job.IsOfCalls ? 1 : Math.Min(job.Count - first, to - cell);
            ulong noise = NoiseKey.Derive(job.Key, (ulong)(job.FirstSegment + segment));
            built.Evaluate(genomes.Get(first, count), noise, numbers.Slice(cell * job.Width, count * job.Width), revocation.Token);
            cell += count;
            if (!job.IsOfCalls || revocation.IsCancellationRequested) continue;

            // The answer of a call that turned out to be long must not wait for the others.
            callsAnswered = cell;
            if (ProcessClock.Wall - start > 4 * JobSizes.SecondsOfCalls) break;
        }

        return ProcessClock.Wall - start;
    }

    private IJobReply Reply()
    {
        int unanswered = job.IsOfCalls ? job.Count - callsAnswered : 0;
        if (failure is not null && callHasFailed && unanswered > 0)
            return new JobDone(job.Id, results.Value, Seconds: 0) { Unanswered = unanswered, Failure = failure.Reason };
        if (failure is not null) return failure;

        // An evaluator may answer a revocation by returning early, with half of its results.
        if (revocation.IsCancellationRequested) return new JobReturned(job.Id, LacksObjective: false);
        bool isSummed = Job.ResultRows(job.FirstSegment, job.Segments) < job.Segments;
        return new JobDone(job.Id, isSummed ? SumOverSegments() : results.Value, partSeconds.Sum()) { Unanswered = unanswered };
    }

    private byte[] SumOverSegments()
    {
        byte[] bytes = new byte[job.Count * job.Width * sizeof(double)];
        Span<double> sums = MemoryMarshal.Cast<byte, double>(bytes.AsSpan());
        ReadOnlySpan<double> numbers = MemoryMarshal.Cast<byte, double>(results.Value);
        for (int row = 0; row < numbers.Length; row += sums.Length)
        {
            for (int i = 0; i < sums.Length; i++) sums[i] += numbers[row + i];
        }

        return bytes;
    }
}
