using Demon.Physics;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis.Theorems;

namespace Demon.Features.Tests.Trap.Analysis.Theorems;

public sealed class FluctuationTheoremsTests
{
    private static readonly Apparatus Paper = new();
    private static readonly Sampling Small = new(20, 2000);

    [Fact]
    public void The_heat_theorem_holds_at_the_gain_of_the_paper_for_a_whole_period()
    {
        Theorem heat = Theorems(new Sampling()).Heat(Paper, Protocol.Linear(["v"], [-7]))!.Heat;
        Assert.Equal((0.2, 6.2), (Math.Round(heat.Points[0].Tau, 9), Math.Round(heat.Points[^1].Tau, 9)));
        Assert.All(heat.Points,
            point => Assert.True(point is { Decided: true, Exact: 1, Deviation: < 3.5, Average.Error: < 1e-3 }, $"{point}"));
        Assert.Equal(1_000_000, heat.AtLongest.Count);
    }

    [Fact]
    public void The_heat_theorem_holds_with_delay_noise_and_travel()
    {
        var laboratory = new Apparatus { Delay = 0.7, PositionNoise = 0.05, Travel = 0.6 };
        Theorem heat = Theorems(Small).Heat(laboratory, Protocol.Linear(["x", "x[-1]"], [-10, 10]))!.Heat;
        Assert.All(heat.Points, point => Assert.InRange(point.Deviation!.Value, 0, 4));
    }

    [Fact]
    public void The_Euler_scheme_breaks_the_heat_theorem()
    {
        TheoremPoint last = Theorems(Small).Heat(Paper with { EulerSubsteps = 20 }, Protocol.Linear(["v"], [-7]))!.Heat.Points[^1];
        Assert.Null(last.Exact);
        Assert.True(last.Average.Value > 1 + 10 * last.Average.Error);
    }

    [Fact]
    public void The_entropy_theorem_follows_the_exact_drift_at_weak_feedback()
    {
        Theorem entropy = Theorems(new Sampling()).Both(Paper, new(0.1), continuous: false)!.Entropy!;
        Assert.Equal(0.999866, entropy.Points[0].Exact!.Value, 1e-6);
        Assert.All(entropy.Points, point => Assert.True(point is { Decided: true, Deviation: < 3.5 }, $"{point}"));
    }

    [Fact]
    public void With_long_intervals_the_drift_is_far_beyond_the_error()
    {
        TheoremPoint point =
            Theorems(new Sampling(50, 5000)).Both(Paper with { Interval = 0.15 }, new(0.1), false, [2])!.Entropy!.Points[0];
        Assert.InRange(point.Deviation!.Value, 0, 3.5);
        Assert.True(1 - point.Average.Value > 20 * point.Average.Error);
    }

    [Fact]
    public void At_strong_feedback_sampling_cannot_decide()
    {
        Theorem entropy = Theorems(new Sampling(50, 5000)).Both(Paper, new(6), continuous: false)!.Entropy!;
        Assert.Equal(1.67168, entropy.Points[0].Exact!.Value, 1e-5);
        Assert.All(entropy.Points, point => Assert.False(point.Decided));
    }

    [Theory]
    [InlineData(0.1, double.PositiveInfinity, 50)]
    [InlineData(0.1, 0.3, 50)]
    [InlineData(6, double.PositiveInfinity, 1)]
    public void In_the_continuous_limit_both_theorems_give_one(double gain, double saturation, int intervals)
    {
        TheoremResult result = Theorems(new Sampling(40, 5000))
            .Both(FluctuationTheorems.Continuous(10, gain), new(gain, saturation), continuous: true, [intervals])!;
        Assert.All([result.Heat.Points[0], result.Entropy!.Points[0]],
            point => Assert.True(point is { Exact: 1, Deviation: < 3.5 }, $"{point}"));
    }

    [Fact]
    public void Unstable_feedback_has_no_theorem() => Assert.Null(Theorems(Small).Both(Paper, new(10.1), continuous: false));

    [Fact]
    public void Threads_do_not_change_a_bit()
    {
        IReadOnlyList<TheoremPoint> With(int threads) => Theorems(Small, threads).Both(Paper, new(2, 1), false)!.Entropy!.Points;
        Assert.Equal(With(1), With(7));
    }

    [Fact]
    public void Weights_far_beyond_the_range_of_a_double_still_have_an_effective_size()
    {
        ExponentialSum first = new(), second = new();
        first.Add(-2000);
        second.Add(-2000 + Math.Log(3));
        first.Add(second);
        Assert.Equal(16.0 / 10, first.EffectiveSize, 1e-9);
    }

    private static FluctuationTheorems Theorems(Sampling sampling, int threads = 2) =>
        new(sampling, stream => 1000 + (ulong)stream, new ParallelOptions { MaxDegreeOfParallelism = threads });
}
