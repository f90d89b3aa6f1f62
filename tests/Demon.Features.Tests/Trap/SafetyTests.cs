using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using Demon.Physics.Harmonic.Theory;
using Demon.Trap;
using Demon.Trap.Analysis;
using Demon.Trap.Exports;

namespace Demon.Features.Tests.Trap;

public sealed class SafetyTests
{
    private const string TwoModes = "oscillator.modes=[{ frequency = 3, quality = 9, rms = 0.3, drive = -0.7 }]";

    [Theory]
    [InlineData("kalman", "feedback.position_noise=0.05", "The margin of gain is thin")]
    [InlineData("linear", "feedback.delay=0.6", "The margin of delay is thin")]
    [InlineData("linear", "protocol.parameters=[-11]", "unstable at the stated gain and delay")]
    [InlineData("linear", "oscillator.modes=[{ frequency = 6, quality = 25, rms = 0.16 }]", "unstable, as it is with a drive of")]
    [InlineData("threshold", "tolerance.delay=20", "heats the oscillator")]
    [InlineData("threshold", "tolerance.gain=0.1", "not made to ignore an offset")]
    [InlineData("kalman", "tolerance.known_up_to=3", "The modes are known only up to 3 f0")]
    public void An_export_warns(string preset, string setting, string warning) => Assert.Contains(
        AsPower.LoadSource(preset, setting).ReviewOfExport().Warnings, text => text.Contains(warning, StringComparison.Ordinal));

    [Theory]
    [InlineData("linear", "protocol.parameters=[-3]")]
    [InlineData("threshold", "feedback.delay=0.5")]
    [InlineData("kalman", "tolerance.gain=0.2")]
    public void A_safe_export_gives_its_margins_and_no_warning(string preset, string setting)
    {
        ExportReview review = AsPower.LoadSource(preset, setting).ReviewOfExport();
        Assert.Empty(review.Warnings);
        Assert.Equal(0, (double)Json.Merge(review.Fields)["margins"]!["least_gain"]!, 0.7);
    }

    [Fact]
    public void Where_the_tolerances_leave_the_phase_open_the_trap_stays_still()
    {
        PowerExperiment experiment =
            AsPower.LoadSource("kalman", "oscillator.quality=1e5", "feedback.interval=1e-3", "tolerance.gain=0.2", "protocol.sections=1");
        Assert.All(experiment.Parameters!, parameter => Assert.Equal(0, parameter));
        Assert.Contains("holds the trap still", Assert.Single(experiment.ReviewOfExport().Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_search_scores_a_genome_by_its_worst_corner()
    {
        PowerExperiment stated = AsPower.LoadSource("linear");
        Tally[] Scores(PowerExperiment experiment)
        {
            var round = new Round(experiment.Problem().Scoring(3), Genomes: [-4, -9], Dimension: 1, Key: 1);
            return Tally.ReadAll(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective), CancellationToken.None), round);
        }

        Tally[] withTolerance =
            Scores(stated.With("tolerance.gain=0.2", "tolerance.delay=0", "tolerance.frequency=0", "tolerance.quality=0"));
        PowerExperiment weakest = stated.With("feedback.gain=0.8", "protocol.parameters=[-4]");
        Assert.Equal(LinearTheory.Solve(weakest.Apparatus, weakest.Protocol)!.Power, withTolerance[0].Value, 1e-3);
        Assert.True(double.IsFinite(Scores(stated)[1].Score));
        Assert.True(double.IsNaN(withTolerance[1].Score));
    }

    [Theory]
    [InlineData("feedback.detector_bandwidth=8")]
    [InlineData("feedback.actuator_bandwidth=4")]
    public void The_analysis_of_several_modes_keeps_the_first_law_and_the_law_of_work(string lowPass)
    {
        PowerExperiment experiment = AsPower.LoadSource("linear", TwoModes, lowPass, "protocol.parameters=[-0.1]");
        Explanation explanation = Explanation.Of(experiment.Apparatus, experiment.Protocol, events: 400_000, noise: 1)!;
        foreach (Exchange exchange in (Exchange[])[explanation.Energetics.Work, explanation.Energetics.CoolingWork])
            Assert.Equal(explanation.Linear!.Power, explanation.PowerOf(exchange).Value, 4 * explanation.PowerOf(exchange).Error);
        Assert.Equal(0, explanation.FirstLawImbalance.Value, 4 * explanation.FirstLawImbalance.Error);
        Assert.InRange(explanation.WorkLawPValue!.Value, 1e-3, 1);
    }

    [Theory]
    [InlineData("[x]")]
    [InlineData("[x,v]")]
    public void The_plotted_spectra_add_up_to_the_variance_of_the_readings(string inputs)
    {
        PowerExperiment experiment = AsPower.LoadSource(
            "kalman", TwoModes, $"protocol.inputs={inputs}", "feedback.delay=1.3", "feedback.position_noise=0.2",
            "feedback.velocity_noise=0.5", "feedback.travel=2").With("feedback.travel=inf");
        LoopPoint[] points = new LoopResponse(experiment.Protocol).On(experiment.Apparatus);
        double Integral(Func<LoopPoint, double> spectrum) =>
            points.Zip(points.Skip(1), (a, b) => (b.Frequency - a.Frequency) * (spectrum(a) + spectrum(b)) / 2).Sum();

        Explanation simulated = Explanation.Of(experiment.Apparatus, experiment.Protocol, events: 400_000, noise: 1)!;
        double variance = simulated.Decisions.Readings[0].Average(reading => reading * reading);
        Assert.Equal(1 + 0.3 * 0.3 + 0.2 * 0.2, Integral(point => point.WithoutFeedback), 0.01);
        Assert.Equal(variance, Integral(point => point.WithFeedback), 0.05 * variance);
    }

    [Fact]
    public void Polynomials_that_rounding_would_change_are_refused()
    {
        const string Modes = "oscillator.modes=[{frequency=2,quality=9,rms=0.3,drive=1},{frequency=3,quality=9,rms=0.3,drive=1}]";
        PowerExperiment At(string interval) => AsPower.LoadSource("kalman", Modes, "feedback.position_noise=1", interval);
        PolynomialCheck.Require(At("feedback.interval=0.02"));
        Refusal.Says(
            () =>
            {
                PolynomialCheck.Require(At("feedback.interval=1e-5"));
                return null;
            },
            "--format c");
    }
}
