using System.Runtime.InteropServices;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Computing;

/// <summary>A job in a worker's hands.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Design", "CA1001", Justification = "A token source without a timer holds nothing.")]
internal sealed class Assignment(Job job, Lazy<IEvaluator> evaluator)
{
    private readonly CancellationTokenSource revocation = new();

    public Job Job => job;

    /// <summary>When the worker first saw it running, by the worker's clock.</summary>
    public double? SeenRunning { get; set; }

    public void Revoke() => revocation.Cancel();

    /// <summary>Gives up on a job that is past its time limit.</summary>
    public JobFailed Overrun()
    {
        Revoke();
        return new JobFailed(job.Id, $"It did not return within the time limit of {job.TimeLimit:0.###} s.");
    }

    /// <summary>Computes the job on the calling thread. <paramref name="thrown"/> is what the objective threw, if it did.</summary>
    public IJobReply Run(out Exception? thrown)
    {
        thrown = null;
        try
        {
            IEvaluator built = evaluator.Value;
            ReadOnlySpan<double> genomes = MemoryMarshal.Cast<byte, double>(job.Genomes);
            int each = job.Count * job.Width;
            byte[] results = new byte[job.Segments * each * sizeof(double)];
            Span<double> numbers = MemoryMarshal.Cast<byte, double>(results.AsSpan());
            double start = ProcessClock.Wall;
            for (int i = 0; i < job.Segments && !revocation.IsCancellationRequested; i++)
                built.Evaluate(
                    genomes, NoiseKey.Derive(job.Key, (ulong)(job.FirstSegment + i)), numbers.Slice(i * each, each), revocation.Token);

            // An evaluator may answer a revocation by returning early, with half of its results.
            if (!revocation.IsCancellationRequested) return new JobDone(job.Id, results, ProcessClock.Wall - start);
        }
        catch (Exception error) when (!revocation.IsCancellationRequested)
        {
            thrown = error;
            return new JobFailed(job.Id, $"{error.GetType().Name}: {error.Message}");
        }
        catch (Exception) when (revocation.IsCancellationRequested)
        {
            // Whatever a revoked job throws, nobody is waiting for it.
        }

        return new JobReturned(job.Id, LacksObjective: false);
    }
}
