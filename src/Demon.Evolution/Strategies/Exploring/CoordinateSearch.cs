using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Strategies.Exploring;

/// <summary>
/// Searches each parameter by itself, for objectives that are a sum of one term for each. A generation has the incumbent, and two probes
/// along each parameter. The next incumbent takes all the good moves at once. If their gains do not add up, the parameters interact, and
/// the search ends within a few generations.
/// </summary>
internal sealed class CoordinateSearch(SearchSpace space, double mutation, ulong key) : ISearcher
{
    // Gains add up if their sum is right to this share. So many more failures than successes end the search.
    private const double Additive = 0.05;
    private const int MostFailures = 2;

    // It ends when no far probe has gained for this many generations.
    private const int Patience = 120;

    // A far probe lies within these multiples of the first mutation.
    private const double NearestFarProbe = 0.1;
    private const double FarthestProbe = 3;

    private readonly double[] incumbent = [.. space.Start];
    private readonly double[] bestSingle = [.. space.Start];

    // For each parameter, the move that its parabola suggests. The probes lie that far on both sides.
    private readonly double[] moves = Array.ConvertAll(space.Scales, scale => scale * mutation);
    private double scoreBefore = double.NaN;
    private double expectedGain;
    private int generation;
    private int failures;
    private int lastFarGain;

    public double Mutation => mutation;

    public bool HasEnded => failures >= MostFailures || generation - lastFarGain > Patience;

    /// <summary>After the first few, every other generation probes at random distances, to leave a local optimum.</summary>
    private bool ProbesFar => generation >= 4 && generation % 2 == 0;

    public static int PopulationOf(int dimension) => 1 + 2 * dimension;

    public void Breed(int first, Span<double> genomes)
    {
        for (int i = 0; i < genomes.Length / incumbent.Length; i++)
        {
            Span<double> genome = genomes.Slice(i * incumbent.Length, incumbent.Length);
            incumbent.CopyTo(genome);
            if (first + i == 0) continue;
            (int parameter, int side) = Math.DivRem(first + i - 1, 2);
            genome[parameter] = Probe(parameter, side);
        }
    }

    public void Tell(Tally[] tallies, Ranking ranking)
    {
        double score = tallies[0].Score;
        Judge(score);
        Breed(ranking.Order[0], bestSingle);
        scoreBefore = score;
        expectedGain = 0;
        for (int i = 0; i < incumbent.Length && double.IsFinite(score); i++)
            expectedGain += Move(i, tallies[1 + 2 * i].Score - score, tallies[2 + 2 * i].Score - score);
        generation++;
    }

    public List<double[]> Finalists() => [[.. bestSingle], [.. incumbent]];

    public void Save(BinaryWriter writer)
    {
        writer.WriteNumbers(incumbent);
        writer.WriteNumbers(bestSingle);
        writer.WriteNumbers(moves);
        writer.Write(scoreBefore);
        writer.Write(expectedGain);
        writer.Write(generation);
        writer.Write(failures);
        writer.Write(lastFarGain);
    }

    public void Load(BinaryReader reader, int version)
    {
        reader.ReadNumbers(incumbent);
        reader.ReadNumbers(bestSingle);
        reader.ReadNumbers(moves);
        scoreBefore = reader.ReadDouble();
        expectedGain = reader.ReadDouble();
        generation = reader.ReadInt32();
        failures = reader.ReadInt32();
        lastFarGain = reader.ReadInt32();
    }

    /// <summary>Counts whether the incumbent has gained what its moves gained one by one.</summary>
    private void Judge(double score)
    {
        if (generation == 0) return;
        double error = Math.Abs(score - scoreBefore - expectedGain);
        bool addsUp = error <= Additive * expectedGain + 1e-12 * Math.Abs(score);
        failures = addsUp ? Math.Max(-MostFailures, failures - 1) : failures + 1;
    }

    private double Probe(int parameter, int side)
    {
        double move = moves[parameter];
        if (ProbesFar)
        {
            double share = NoiseKey.Uniform(NoiseKey.Derive(NoiseKey.Derive(key, (ulong)generation), (ulong)(2 * parameter + side)));
            move = space.Scales[parameter] * mutation * Arithmetic.Between(NearestFarProbe, FarthestProbe, share);
        }

        if (space.Integers.Contains(parameter)) move = Math.CopySign(Math.Max(1, Math.Abs(move)), move);
        return space.Nearest(parameter, incumbent[parameter] + (side == 0 ? move : -move));
    }

    /// <summary>Takes the better probe of a parameter if it gained, and plans the next move.</summary>
    /// <returns>The gain.</returns>
    private double Move(int parameter, double firstGain, double secondGain)
    {
        if (!double.IsFinite(firstGain)) firstGain = double.NegativeInfinity;
        if (!double.IsFinite(secondGain)) secondGain = double.NegativeInfinity;
        double a = Probe(parameter, 0) - incumbent[parameter];
        double b = Probe(parameter, 1) - incumbent[parameter];
        double gain = Math.Max(0, Math.Max(firstGain, secondGain));
        double taken = 0;
        if (gain > 0)
        {
            taken = firstGain >= secondGain ? a : b;
            incumbent[parameter] = Probe(parameter, firstGain >= secondGain ? 0 : 1);
        }

        if (!ProbesFar)
        {
            moves[parameter] = NextMove(a, firstGain, b, secondGain, taken, moves[parameter]);
        }
        else if (gain > 0)
        {
            moves[parameter] = taken / 16;
            lastFarGain = generation;
        }

        return gain;
    }

    /// <summary>
    /// The parabola g(u) = p u + q u² through the probes has q = (g(a)/a − g(b)/b)/(a − b), and for q &lt; 0 its top at u = −p/2q. The
    /// next move leads there, but is from 1/1000 to 8 times the last.
    /// </summary>
    private static double NextMove(double a, double gainAtA, double b, double gainAtB, double taken, double last)
    {
        double q = (gainAtA / a - gainAtB / b) / (a - b);
        double p = gainAtA / a - q * a;
        if (!(q < 0 && double.IsFinite(q))) return taken == 0 ? last / 4 : 2 * taken;
        double toTop = -p / (2 * q) - taken;
        return Math.CopySign(Math.Clamp(Math.Abs(toTop), Math.Abs(last) / 1000, 8 * Math.Abs(last)), toTop);
    }
}
