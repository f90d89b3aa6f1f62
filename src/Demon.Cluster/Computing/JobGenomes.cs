using System.Runtime.InteropServices;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Computing;

/// <summary>One thread's access to a job's genomes: those that the job brought, or else those that the thread breeds.</summary>
internal sealed class JobGenomes(Job job, Population? seeded)
{
    private double[] bred = [];
    private (int First, int Count) range;

    /// <summary>Consecutive genomes, counted from the job's first. They stay good until the next call.</summary>
    public ReadOnlySpan<double> Get(int first, int count)
    {
        if (seeded is null)
        {
            ReadOnlySpan<double> brought = MemoryMarshal.Cast<byte, double>(job.Genomes);
            int dimension = brought.Length / job.Count;
            return brought.Slice(first * dimension, count * dimension);
        }

        if (range != (first, count))
        {
            range = (first, count);
            bred = new double[count * seeded.Dimension];
            seeded.Write(job.FirstGenome + first, bred);
        }

        return bred;
    }
}
