using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Starts of one population that began together. Their generations are scored in one round, on common noise. After each phase of
/// generations comes a review, a round in which their finalists are scored carefully.
/// </summary>
internal sealed class StartGroup(int number, int phase, List<Start> starts, ExplorationPlan plan)
{
    /// <summary>How many finalists of each start a review scores.</summary>
    public const int Reviewed = 3;

    private int generation;
    private Round? round;

    public IReadOnlyList<Start> Starts => starts;

    public int Phase { get; private set; } = phase;

    /// <summary>The tick at which its round is told.</summary>
    public long Due { get; set; }

    public bool InReview => generation >= ExplorationPlan.Generations(Phase) || starts.TrueForAll(start => start.HasSettled);

    public Workload Workload => InReview ? plan.Review : plan.Scoring(Phase);

    /// <summary>The most effort that its round can take.</summary>
    public double RoundCost => (double)starts.Count * GenomesEach * Workload.Cost;

    /// <summary>The most effort that a generation of its present phase can take.</summary>
    public double GenerationCost => (double)starts.Count * starts[0].Record.Population * plan.Scoring(Phase).Cost;

    private int GenomesEach => InReview ? Reviewed : starts[0].Record.Population;

    public static StartGroup Load(BinaryReader reader, ExplorationPlan plan, SearchSpace space, SearchSettings settings)
    {
        int number = reader.ReadInt32();
        int phase = reader.ReadInt32();
        List<Start> starts = reader.ReadList(() => Start.Load(reader, space, settings));
        return new StartGroup(number, phase, starts, plan) { generation = reader.ReadInt32(), Due = reader.ReadInt64() };
    }

    public Round Ask() => round ??= InReview ? Review() : Generation();

    public void TellGeneration(Tally[] tallies)
    {
        int each = GenomesEach;
        ForEachStart(i => starts[i].Tell(tallies.AsSpan(i * each, each)));
        generation++;
        round = null;
    }

    /// <summary>Goes on to the next phase, with the starts that are still running.</summary>
    public void EndReview()
    {
        starts.RemoveAll(start => start.Record.State != StartState.Running);
        Phase++;
        generation = 0;
        round = null;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(number);
        writer.Write(Phase);
        writer.WriteList(starts, start => start.Save(writer));
        writer.Write(generation);
        writer.Write(Due);
    }

    private Round Review() => Round.Of(plan.Review, [.. starts.SelectMany(start => start.Finalists(Reviewed))], plan.ReviewKey);

    private Round Generation()
    {
        int length = GenomesEach * plan.Dimension;
        double[] genomes = new double[starts.Count * length];
        ForEachStart(i => starts[i].Breed(genomes.AsSpan(i * length, length)));
        return new Round(Workload, genomes, plan.Dimension, plan.ScoringKey(number, starts[0].Record.Generations));
    }

    private void ForEachStart(Action<int> work) => Loops.For(starts.Count, starts.Count * GenomesEach * plan.Dimension, work);
}
