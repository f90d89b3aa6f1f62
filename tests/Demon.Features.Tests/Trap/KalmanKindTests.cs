using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Sources;
using Demon.Features.Tests.Experiments.Runs;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Theory;
using Demon.Trap;

namespace Demon.Features.Tests.Trap;

public sealed class KalmanKindTests(LocalPool pool) : IClassFixture<LocalPool>
{
    private static readonly string[] LateAndNoisy =
    [
        "protocol.inputs=[v]", "feedback.delay=3.5", "feedback.velocity_noise=0.1", "simulation.events=500000", "simulation.burn_in=500",
    ];

    [Fact]
    public async Task A_run_needs_no_search_keeps_its_filter_and_can_be_trained_further()
    {
        using var temporary = new TemporaryFolder();
        var folder = new RunFolder(temporary["run"]);
        PowerResult result = await AsPower.TrainAsync(folder, PowerExperiment.Load("kalman", LateAndNoisy), pool.Context());
        Assert.Equal(0, result.Generations);
        Assert.Equal(result.Ceiling, result.Power!.Value, 3 * result.PowerError!.Value);
        Assert.Empty(result.HeldBackBy);
        Assert.Equal(0, (await Run.TrainAsync(folder, folder.ReadExperiment(), pool.Context())).Events);

        PowerExperiment wrong = AsPower.LoadSource(folder.Path, "feedback.delay=2");
        Assert.Equal(3.5, ((KalmanShape)wrong.Shape).Model.Delay);
        Assert.Contains("feedback.delay = 3.5", Assert.Single(wrong.Notes));
        Assert.Equal(Hindrances.Model, Assert.Single((await AsPower.MeasureAsync(wrong, pool.Context())).HeldBackBy).Cause);

        var limited = TrainedStart.Load(
            folder.Path, null, "feedback.travel=0.3", "search.generations=15", "search.population=12", "search.max_events=0");
        Assert.Equal(wrong.Parameters, limited.Problem().Space.Start);
        PowerResult after = await AsPower.TrainAsync(new RunFolder(temporary["limited"]), limited, pool.Context());
        Assert.Equal(15, after.Generations);
        Assert.InRange(after.Power!.Value, 0.735, after.TravelCeiling!.Value);
    }

    /// <summary>Later releases must read this file as the same controller.</summary>
    [Fact]
    public void A_stored_protocol_keeps_its_meaning()
    {
        using var temporary = new TemporaryFolder();
        temporary.Write("protocol.json", """
            {"format": 1, "feedback": {"delay": 2, "velocity_noise": 0.1}, "protocol": {"kind": "kalman", "inputs": ["v"],
            "model_quality": 10, "model_interval": 0.02, "model_delay": 3.5, "model_position_noise": 0, "model_velocity_noise": 0.1,
            "model_gain": 1, "parameters": [0.9991443503913563, -6.2518946307375876]}}
            """);
        PowerExperiment stored = AsPower.LoadSource(temporary["protocol.json"]);
        Assert.Equal(0.8119267, LinearTheory.Solve(stored.Apparatus, stored.Protocol)!.Power, 1e-7);
    }

    [Fact]
    public void A_written_file_without_parameters_still_follows_its_apparatus()
    {
        string file = PowerExperiment.Load("kalman", "protocol.model_quality=12").ToToml();
        var edited = (PowerExperiment)Experiment.Read(TomlSettings.Parse(file, "file"), Overrides.Parse(["feedback.delay=2"]));
        Assert.Equal(edited.Apparatus with { Quality = 12 }, ((KalmanShape)edited.Shape).Model);
    }

    [Fact]
    public void The_model_takes_units_as_the_apparatus_does()
    {
        var experiment = PowerExperiment.Load(
            "kalman", "oscillator.frequency=1 kHz", "feedback.interval=20 us", "protocol.model_delay=50 us");
        Assert.Equal(2.5, ((KalmanShape)experiment.Shape).Model.Delay, 1e-12);
    }

    [Theory]
    [InlineData("protocol.inputs=[trap]", "must name x or v")]
    [InlineData("feedback.gain=0", "feedback.gain must be at least")]
    [InlineData("protocol.model_gain=0", "protocol.model_gain must be at least")]
    [InlineData("protocol.model_delay=65", "protocol.model_delay must be")]
    [InlineData("protocol.model_interval=1e-9", "protocol.model_interval makes")]
    [InlineData("protocol.parameters=[1]", "takes 2")]
    public void What_makes_no_filter_is_refused(string setting, string message) =>
        Refusal.Says(() => PowerExperiment.Load("kalman", setting), message);
}
