using CsCheck;
using Demon.Trap.Analysis;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Demon.Features.Tests.Trap.Analysis;

public sealed class VarianceGammaTests
{
    private static readonly Gen<VarianceGamma> Laws =
        Gen.Select(Gen.Double[-0.9, 0.9], Gen.Double[0.01, 10], (rho, s) => new VarianceGamma(rho, s));

    [Fact]
    public void The_sign_of_work_follows_the_orthant_formula() =>
        Laws.Check(100, law => Assert.Equal(0.5 + Math.Asin(law.Rho) / Math.PI, law.Probability(0, double.PositiveInfinity), 1e-9));

    [Fact]
    public void The_Bessel_density_integrates_to_the_probabilities() => Gen.Select(Laws, Gen.Double[0.05, 3], Gen.Bool).Check(30, drawn =>
    {
        (VarianceGamma law, double start, bool negative) = drawn;
        double from = law.Scale * (negative ? -start - 1 : start), to = from + law.Scale;
        Assert.Equal(Integrate.OnClosedInterval(law.Density, from, to), law.Probability(from, to), 1e-6);
    });

    [Fact]
    public void The_parts_of_the_mean_add_up_to_it() => Laws.Check(100, law =>
        Assert.Equal(law.Rho * law.Scale, law.MeanWithin(0, 0.4) + law.MeanWithin(0.4, double.PositiveInfinity), 1e-9));

    [Fact]
    public void The_test_of_fit_is_calibrated_even_when_events_repeat()
    {
        var law = new VarianceGamma(0.3, 2);
        double[] p = [.. Enumerable.Range(0, 40).Select(seed => LawTest.PValue(Sample(law, seed, 400, repeats: 3), law)!.Value)];
        Assert.InRange(p.Average(), 0.36, 0.64);
        Assert.InRange(p.Count(value => value < 0.05), 0, 6);
    }

    [Theory]
    [InlineData(0.34, 2)]
    [InlineData(0.3, 2.1)]
    [InlineData(0.3, 200)]
    public void The_test_of_fit_refutes_a_wrong_law(double rho, double scale) =>
        Assert.InRange(LawTest.PValue(Sample(new(0.3, 2), 1, 4000), new(rho, scale))!.Value, 0, 1e-6);

    [Fact]
    public void The_distance_to_a_law_of_another_correlation_is_the_gap_in_their_signs() => Assert.Equal(
        Math.Asin(0.1) / Math.PI, LawTest.Distance(Sample(new(0.1, 1), 1, 8000), new(0, 1)), 0.003);

    [Fact]
    public void A_small_sample_gives_no_verdict() => Assert.Null(LawTest.PValue(Sample(new(0.3, 2), 1, 50), new(0.3, 2)));

    [Theory]
    [InlineData(7, 0.05)]
    [InlineData(0.5, 0.4)]
    public void The_fitted_cutoff_is_the_one_that_made_the_sample(double gain, double cutoff)
    {
        var theory = new ColdDamping(10, gain);
        Assert.Equal(cutoff, theory.FitCutoff(0.2, Sample(theory.WorkLaw(0.2, cutoff), 2, 8000)), 0.03 * cutoff);
    }

    private static Distribution Sample(VarianceGamma law, int seed, int draws, int repeats = 1)
    {
        var normal = new Normal(new Random(seed));
        Histogram[] lanes = [.. Enumerable.Range(0, EventSnapshot.Lanes).Select(_ => new Histogram())];
        foreach (Histogram lane in lanes)
        {
            for (int i = 0; i < draws; i++)
            {
                double a = normal.Sample(), b = law.Rho * a + Math.Sqrt(1 - law.Rho * law.Rho) * normal.Sample();
                for (int again = 0; again < repeats; again++) lane.Add(law.Scale * a * b);
            }
        }

        return new(lanes);
    }
}
