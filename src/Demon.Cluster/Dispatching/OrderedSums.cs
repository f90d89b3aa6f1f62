using System.Runtime.InteropServices;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>
/// Adds each genome's results in the order of the segments, whatever the order of their arrival. That gives
/// <see cref="Round.Evaluate"/>'s answer to the bit.
/// </summary>
internal sealed class OrderedSums(int genomes, int segments, int width)
{
    // About what the dictionary takes for an entry.
    private const int EntryBytes = 64;

    private readonly double[] sums = new double[genomes * width];
    private readonly int[] segmentsAdded = new int[genomes];
    private readonly Dictionary<(int Genome, int FirstSegment), (Block Block, byte[] Results)> waiting = [];
    private long cellsMissing = (long)genomes * segments;

    /// <summary>The memory of results that wait for an earlier segment.</summary>
    public long WaitingBytes { get; private set; }

    /// <summary>The sums, once every cell has been added.</summary>
    public double[]? Answer => cellsMissing == 0 ? sums : null;

    /// <summary>Takes <see cref="Wire.JobDone.Results"/>. No two blocks may share a cell.</summary>
    public void Add(Block block, byte[] results)
    {
        for (int genome = block.FirstGenome; genome < block.FirstGenome + block.Genomes; genome++)
        {
            if (segmentsAdded[genome] == block.FirstSegment)
            {
                AddNext(genome, block, results);
                AddWaiting(genome);
            }
            else
            {
                waiting.Add((genome, block.FirstSegment), (block, results));
                WaitingBytes += BytesOfOneGenome(block, results);
            }
        }
    }

    private static int BytesOfOneGenome(Block block, byte[] results) => EntryBytes + results.Length / block.Genomes;

    private void AddWaiting(int genome)
    {
        while (waiting.Count > 0 && waiting.Remove((genome, segmentsAdded[genome]), out var next))
        {
            WaitingBytes -= BytesOfOneGenome(next.Block, next.Results);
            AddNext(genome, next.Block, next.Results);
        }
    }

    private void AddNext(int genome, Block block, byte[] results)
    {
        ReadOnlySpan<double> numbers = MemoryMarshal.Cast<byte, double>(results);
        Span<double> sum = sums.AsSpan(genome * width, width);
        for (int at = (genome - block.FirstGenome) * width; at < numbers.Length; at += block.Genomes * width)
        {
            for (int i = 0; i < width; i++) sum[i] += numbers[at + i];
        }

        segmentsAdded[genome] += block.Segments;
        cellsMissing -= block.Segments;
    }
}
