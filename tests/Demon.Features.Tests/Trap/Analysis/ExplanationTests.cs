using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using Demon.Trap.Analysis;

namespace Demon.Features.Tests.Trap.Analysis;

public sealed class ExplanationTests
{
    private static readonly Apparatus Paper = new();
    private static readonly Apparatus Laboratory = new() { Delay = 1.5, PositionNoise = 0.02, VelocityNoise = 0.05 };

    private static readonly Dictionary<string, (Apparatus Apparatus, Protocol Protocol)> Demons = new()
    {
        ["cold damping"] = (Paper, Protocol.Linear(["v"], [-7])),
        ["weak damping"] = (Paper, Protocol.Linear(["v"], [-0.1])),
        ["late and noisy"] = (Laboratory, Protocol.Linear(["v"], [-1.5])),
        ["older readings"] = (Laboratory, Protocol.Linear(["x", "x[-1]", "trap"], [-5, 5, 0.1])),
        ["Euler"] = (Paper with { EulerSubsteps = 20 }, Protocol.Linear(["v"], [-7])),
        ["threshold"] = (Paper, Protocol.Threshold(0.451, 0.504)),
        ["short travel"] = (Paper with { Travel = 0.5 }, Protocol.Linear(["v"], [-7])),
        ["table"] = (Paper, new Protocol(new TableShape([Input.V], [[-1, 0, 1]]), [4, 0, -4])),
    };

    public static TheoryData<string> All => [.. Demons.Keys];

    public static TheoryData<string> Linear => [.. Demons.Keys.Take(5)];

    [Theory]
    [MemberData(nameof(All))]
    public void The_first_law_holds_and_all_three_means_agree(string demon)
    {
        Explanation explanation = Explain(demon);
        Energetics energetics = explanation.Energetics;
        Assert.InRange(energetics.FirstLawResidual, 0, 1e-9);
        Assert.Equal(0, explanation.FirstLawImbalance.Value, 4 * explanation.FirstLawImbalance.Error);
        Estimate work = explanation.PowerOf(energetics.Work);
        Assert.InRange(work.Value, 0.3, 1.2);
        Assert.Equal(work.Value, explanation.PowerOf(energetics.CoolingWork).Value, work.Error);
        Assert.Equal(work.Value, explanation.PowerOf(energetics.Heat).Value, work.Error);
    }

    [Fact]
    public void The_first_law_fails_for_trajectories_that_do_not_obey_the_Langevin_equation()
    {
        (Apparatus euler, Protocol protocol) = Demons["Euler"];
        var energetics = new Energetics(Paper);
        EventStream.Steady(euler, protocol, noise: 1, intervals: 16_000, energetics.Add, burnIn: 1000, CancellationToken.None);

        // The Euler scheme adds heat. The residual is blind to that.
        Assert.True(energetics.FirstLawImbalance.Value > 10 * energetics.FirstLawImbalance.Error);
        Assert.InRange(energetics.FirstLawResidual, 0, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Linear))]
    public void Linear_work_follows_the_exact_law_bin_by_bin(string demon)
    {
        Explanation explanation = Explain(demon);
        VarianceGamma law = explanation.WorkLaw!.Value;
        Assert.InRange(explanation.WorkLawPValue!.Value, LawTest.Level, 1);
        double workStd = explanation.Linear!.VgScale * double.Hypot(1, explanation.Linear.VgRho);
        Assert.Equal(workStd, explanation.Energetics.Work.StandardDeviation, 0.02 * workStd);
        foreach ((int bin, Estimate power) in explanation.Asymmetry.Index())
            Assert.Equal(law.MeanWithin(0.4 * bin, 0.4 * (bin + 1)) / 0.02, power.Value, 4.5 * power.Error + 2e-4);
    }

    [Fact]
    public void The_asymmetry_sums_to_the_power_when_no_event_passes_10_kT()
    {
        Explanation explanation = Explain("threshold");
        Assert.Equal(25, explanation.Asymmetry.Length);
        Assert.Equal(explanation.PowerOf(explanation.Energetics.Work).Value, explanation.Asymmetry.Sum(bin => bin.Value), 1e-10);
    }

    [Fact]
    public void Clipped_work_refutes_the_law_of_its_linear_fit() => Assert.InRange(Explain("short travel").WorkLawPValue!.Value, 0, 1e-9);

    [Theory]
    [InlineData("cold damping", 7)]
    [InlineData("late and noisy", 1.5)]
    [InlineData("table", 4)]
    public void The_gain_is_found_from_the_readings(string demon, double gain)
    {
        VelocityFit fit = Explain(demon).Fit!;
        Assert.Equal(gain, fit.Gain.Value, 1e-4);
        Assert.Equal(1, fit.LinearR2, 1e-6);
        Assert.True(fit.Tanh.IsLinear);
    }

    [Fact]
    public void A_tanh_fit_finds_the_slope_and_the_saturation()
    {
        VelocityFit fit = Explanation.Of(Paper, new VelocityFeedback(6, 1.5).Protocol, 100_000, 3)!.Fit!;
        Assert.Equal(6, fit.Tanh.Gain, 0.01);
        Assert.Equal(1.5, fit.Tanh.Saturation, 0.005);
        Assert.InRange(fit.Gain.Value, 4, 5.5);
        Assert.True(fit.TanhR2 > 0.99999 && fit.LinearR2 < 0.99);
    }

    [Fact]
    public void Only_a_velocity_protocol_has_a_gain() =>
        Assert.All(["threshold", "older readings"], demon => Assert.Null(Explain(demon).Fit));

    [Fact]
    public void A_trap_that_never_moves_has_no_gain_and_no_law()
    {
        Explanation idle = Explanation.Of(Paper, Protocol.Linear(["v"], [0]), 20_000, 1)!;
        Assert.Null(idle.Fit);
        Assert.Null(idle.WorkLaw);
        Assert.Equal(1, idle.Energetics.Work.Distribution.AtZero);
    }

    [Fact]
    public void A_runaway_has_no_explanation() => Assert.Null(Explanation.Of(Paper, Protocol.Linear(["v"], [-15]), 200_000, 1));

    [Theory]
    [InlineData("cold damping")]
    [InlineData("weak damping")]
    public void The_autocovariance_is_the_exact_one(string demon)
    {
        Explanation explanation = Explain(demon);
        Assert.Equal(Autocovariance.Lags, explanation.VelocityAutocovariance.Count());
        Assert.All(explanation.VelocityAutocovariance,
            p => Assert.Equal(explanation.ExactAutocovariance(p.Lag), p.Value.Value, 4.5 * p.Value.Error));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(4)]
    public void With_fast_feedback_the_autocovariance_is_that_of_the_paper(double gain)
    {
        var fast = new Apparatus { Interval = 0.0005 };
        Explanation explanation = Explanation.Of(fast, Protocol.Linear(["v"], [-gain]), 4_000_000, 5)!;
        double temperature = 1 / (1 + 10 * gain);
        Assert.InRange(explanation.VelocityAutocovariance.Last().Lag * fast.Step, 10, 14);
        Assert.All(explanation.VelocityAutocovariance, p => Assert.Equal(
            temperature * explanation.Damping!.Value.VelocityCorrelation(p.Lag * fast.Step), p.Value.Value,
            4.5 * p.Value.Error + 0.015 * temperature));
    }

    private static Explanation Explain(string demon) => Explanation.Of(Demons[demon].Apparatus, Demons[demon].Protocol, 1_000_000, 1)!;
}
