namespace Demon.Evolution.Optimisers;

/// <summary>
/// The weights and learning rates of <see cref="CmaEs"/>. Numbers in brackets are the equations of Hansen's tutorial. The rates of the
/// covariance are those of Akimoto and Hansen, "Diagonal Acceleration for Covariance Matrix Adaptation Evolution Strategies",
/// arXiv:1905.05885, which are higher than the tutorial's and serve a diagonal matrix too.
/// </summary>
internal sealed class CmaEsConstants
{
    // Within a mirrored pair the slope cancels and the curvature remains, so the covariance can bear to learn this much faster.
    private const double MirroringGain = 1.3;

    // A large population renews most of the covariance in each generation, and full negative weights would overshoot. So beyond this
    // many mutants, the share of the covariance that they may take falls in proportion.
    private const double MostWithFullNegativeWeights = 64;

    /// <param name="n">The number of parameters.</param>
    /// <param name="ranked">The number of mutants to weigh, λ. At least 2.</param>
    /// <param name="degreesOfFreedom">Of the covariance.</param>
    public CmaEsConstants(int n, int ranked, double degreesOfFreedom)
    {
        // (49): positive for the better half, negative for the worse.
        Weights = new double[ranked];
        for (int i = 0; i < ranked; i++) Weights[i] = Arithmetic.Log((ranked + 1) / (2.0 * (i + 1)));
        Span<double> better = Weights.AsSpan(0, ranked / 2);
        Span<double> worse = Weights.AsSpan(ranked / 2);
        double mass = EffectiveNumber(better);

        // (55), with 3 for its 5, so that the path is a little shorter.
        StepPathRate = (mass + 2) / (n + mass + 3);
        StepDamping = 1 + StepPathRate + 2 * Math.Max(0, Math.Sqrt((mass - 1) / (n + 1)) - 1);

        double threeQuarterPower = Math.Sqrt((n + 1) * Math.Sqrt(n + 1));
        double publishedRate = 1 / (2 * (degreesOfFreedom / n + 1) * threeQuarterPower + mass / 2);
        RankOneRate = MirroringGain * publishedRate;
        RankMuRate = Math.Min(1 - RankOneRate, RankOneRate * (mass + 1 / mass - 2 + ranked / (2.0 * ranked + 10)));
        CovariancePathRate = Math.Sqrt(mass * publishedRate) / 2;

        // By chance alone the rank-μ term changes the mean variance, and with few parameters by much. On average that would lower ln σ by
        // a quarter of the change's variance. Under noise a σ that has sunk seldom recovers, so the bias leans the other way.
        double varianceOfSize = 2 * RankMuRate * RankMuRate / (n * mass);
        StepBias = Arithmetic.Exp(varianceOfSize);

        // (50), (51) and (53). The covariance keeps itself positive definite, so a milder limit stands in for (52).
        double negativeTotal = Math.Min(1 + RankOneRate / RankMuRate, 1 + 2 * EffectiveNumber(worse) / (mass + 2));
        negativeTotal = Math.Min(negativeTotal, MostWithFullNegativeWeights / ranked / RankMuRate);
        Arithmetic.Scale(better, 1 / Sum(better));
        Arithmetic.Scale(worse, -negativeTotal / Sum(worse));
    }

    /// <summary>wᵢ, from the best mutant to the worst. The positive ones add up to 1.</summary>
    public double[] Weights { get; }

    /// <summary>c_σ.</summary>
    public double StepPathRate { get; }

    /// <summary>d_σ.</summary>
    public double StepDamping { get; }

    /// <summary>A factor on σ in each generation, a little above 1.</summary>
    public double StepBias { get; }

    /// <summary>c_c.</summary>
    public double CovariancePathRate { get; }

    /// <summary>c₁.</summary>
    public double RankOneRate { get; }

    /// <summary>c_μ.</summary>
    public double RankMuRate { get; }

    /// <summary>μ_eff: how many equal weights would average as well as these.</summary>
    private static double EffectiveNumber(ReadOnlySpan<double> weights) => Sum(weights) * Sum(weights) / Arithmetic.SquaredLength(weights);

    private static double Sum(ReadOnlySpan<double> weights)
    {
        double sum = 0;
        foreach (double weight in weights) sum += weight;
        return sum;
    }
}
