namespace Demon.Cluster.Dispatching;

/// <summary>Consecutive genomes of a round on consecutive segments. A cell is one genome on one segment.</summary>
internal readonly record struct Block(int FirstGenome, int Genomes, int FirstSegment, int Segments)
{
    public long Cells => (long)Genomes * Segments;

    /// <summary>The genomes after those of a corner of this block, on all segments.</summary>
    public Block GenomesAfter(Block corner) =>
        this with { FirstGenome = FirstGenome + corner.Genomes, Genomes = Genomes - corner.Genomes };

    /// <summary>The genomes of a corner of this block, on the segments after the corner's.</summary>
    public Block SegmentsAfter(Block corner) =>
        corner with { FirstSegment = FirstSegment + corner.Segments, Segments = Segments - corner.Segments };
}
