using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// A block whose stints are under way. They go to workers whole, or a generation at a time, and may change from the second way to the
/// first between any two generations.
/// </summary>
internal sealed class OpenBlock(Block block, List<Island> islands, Stints stints, int dimension)
{
    private readonly Dictionary<Round, Island> generations = new(ReferenceEqualityComparer.Instance);
    private Round? whole;

    public Block Block => block;

    /// <summary>Whether it holds generations that were scored one by one. Those may be dear, so a checkpoint keeps them.</summary>
    public bool HasProgress { get; set; }

    /// <summary>Its islands. Once it has its findings, only those that are still needed.</summary>
    public IReadOnlyList<Island> Islands => islands;

    /// <summary>Null until all its stints have finished.</summary>
    public Findings? Findings { get; private set; }

    /// <summary>Its rounds that can be evaluated now.</summary>
    /// <param name="sendWhole">Whether stints should go to workers whole.</param>
    public IEnumerable<Round> Ask(bool sendWhole)
    {
        if (Findings is not null) return [];
        if (whole is not null) return [whole];
        sendWhole &= stints.CanSend(block);
        if (sendWhole && generations.Count == 0 && islands.Exists(island => !island.HasFinished))
            return [whole = stints.RoundOf(block, islands)];

        foreach (Island island in islands.Where(_ => !sendWhole))
        {
            if (island.Ask() is { } round) generations[round] = island;
        }

        if (islands.TrueForAll(island => island.HasFinished)) Conclude();
        return generations.Keys;
    }

    /// <returns>False if the round is not one of this block's.</returns>
    public bool Tell(Round round, double[] answer)
    {
        if (generations.Remove(round, out Island? island))
        {
            island.Tell(answer);
            HasProgress = true;
            return true;
        }

        if (!ReferenceEquals(round, whole)) return false;
        int width = round.Workload.Width;
        for (int i = 0; i < islands.Count; i++) islands[i] = stints.Unpack(answer.AsSpan(i * width, width));
        whole = null;
        HasProgress = false;
        Conclude();
        return true;
    }

    private void Conclude()
    {
        Findings = new Findings(dimension);
        foreach (Island island in islands) Findings.Append(island.Findings);
        if (block.Role != Role.Resident && !HasProgress) islands.Clear();
    }
}
