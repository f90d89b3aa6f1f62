using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Evolution;

/// <summary>Doubles the effort of scoring when the differences among the better genomes are mostly noise.</summary>
internal sealed class AdaptiveSampling(int maxLevel)
{
    // One generation's estimate is rough, so a decision takes the mean of several.
    private const int Window = 12;
    private const double TooNoisy = 0.5;

    private int observed;
    private double noiseShares;

    public int Level { get; private set; }

    public void Observe(Tally[] tallies, Ranking ranking)
    {
        int better = ranking.Finite / 2;
        if (Level >= maxLevel || better < 2) return;

        // The contrast of two independent halves has the score's noise and none of its signal.
        double total = Scatter(tally => tally.Score);
        double noise = Scatter(tally => tally.Contrast);
        noiseShares += total > 0 && noise >= 0 ? Math.Min(1, noise / total) : 0;
        if (++observed < Window) return;
        if (noiseShares > TooNoisy * Window) Level++;
        observed = 0;
        noiseShares = 0;

        double Scatter(Func<Tally, double> of)
        {
            double mean = 0;
            double squares = 0;
            for (int i = 0; i < better; i++) mean += of(tallies[ranking.Order[i]]) / better;
            for (int i = 0; i < better; i++)
            {
                double deviation = of(tallies[ranking.Order[i]]) - mean;
                squares += deviation * deviation;
            }

            return squares;
        }
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(Level);
        writer.Write(observed);
        writer.Write(noiseShares);
    }

    public void Load(BinaryReader reader)
    {
        Level = reader.ReadInt32();
        observed = reader.ReadInt32();
        noiseShares = reader.ReadDouble();
    }
}
