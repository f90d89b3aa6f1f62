using System.Globalization;
using Demon.Cluster;
using Demon.Evolution;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Trap;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Demon.Features.Tests.Experiments.Runs;

public sealed class RunTests(LocalPool pool) : IClassFixture<LocalPool>, IDisposable
{
    internal static readonly string[] Small =
        ["search.population=8", "search.events=1024", "search.generations=6", "simulation.events=20_000"];

    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData("velocity")]
    [InlineData("position")]
    [InlineData("threshold")]
    [InlineData("linear")]
    [InlineData("paper-velocity")]
    [InlineData("paper-position")]
    public async Task Fifty_generations_extended_to_a_hundred_equal_a_hundred_straight(string preset)
    {
        var whole = PowerExperiment.Load(preset, [.. Small, "search.generations=100"]);
        RunFolder straight = new(folder["straight"]), extended = new(folder["extended"]);
        PowerResult expected = await AsPower.TrainAsync(straight, whole, pool.Context());
        await AsPower.TrainAsync(extended, whole.With("search.generations=50"), pool.Context());
        (Result actual, long events) =
            await Run.TrainAsync(extended, Resumption.Change(extended.ReadExperiment(), ["search.generations=100"]), pool.Context());
        Assert.Equal(File.ReadAllText(straight.ProtocolPath), File.ReadAllText(extended.ProtocolPath));
        Assert.Equal(File.ReadAllText(straight.HistoryPath), File.ReadAllText(extended.HistoryPath));
        Assert.Equal((expected.Power, expected.Events), (actual.Headline().Value, actual.Events));
        Assert.Equal(actual.Events - extended.ReadHistory()[49].Cost, events);
    }

    [Fact]
    public async Task A_finished_run_costs_nothing_and_evaluates_to_its_own_result()
    {
        var experiment = PowerExperiment.Load("velocity", Small);
        var run = new RunFolder(folder["run"]);
        PowerResult trained = await AsPower.TrainAsync(run, experiment, pool.Context());
        (Result again, long events) = await Run.TrainAsync(run, run.ReadExperiment(), pool.Context());
        Assert.Equal((trained.Power, 0), (again.Headline().Value, events));
        Assert.Equal(trained.Power, (await AsPower.MeasureAsync(AsPower.LoadSource(run.Path), pool.Context())).Power);

        File.WriteAllText(run.ResultPath, "{\"format\": 1, \"sta");
        Assert.Equal(trained.Power, (await AsPower.TrainAsync(run, experiment, pool.Context())).Power);
    }

    [Fact]
    public async Task An_edited_experiment_or_too_few_generations_are_refused_and_nothing_is_lost()
    {
        var experiment = PowerExperiment.Load("linear", Small);
        var run = new RunFolder(folder["run"]);
        await AsPower.TrainAsync(run, experiment, pool.Context());
        await Assert.ThrowsAsync<SetupException>(() => AsPower.TrainAsync(run, experiment.With("oscillator.quality=9"), pool.Context()));
        await Assert.ThrowsAsync<BadInputException>(
            () => AsPower.TrainAsync(run, experiment.With("search.generations=5"), pool.Context()));
        Assert.Equal(6, run.ReadPowerResult()!.Generations);
        Assert.Empty(run.ReadExperiment().Differences(experiment));
    }

    [Fact]
    public void Resume_may_restate_a_value_but_not_change_the_physics_or_the_search()
    {
        var experiment = PowerExperiment.Load("linear");
        Assert.Empty(Resumption.Change(experiment, ["oscillator.quality=10.0"]).Differences(experiment));
        Refusal.Says(() => Resumption.Change(experiment, ["feedback.delay=1"]), "feedback.delay would change the physics", "--from");
        Refusal.Says(() => Resumption.Change(experiment, ["seed=2"]), "seed would change the search");
    }

    [Theory]
    [InlineData(true, 49, 50, 49, 0)]
    [InlineData(false, 50, 50, 20, 0)]
    [InlineData(false)]
    public void A_search_in_which_hardly_a_genome_survives_is_told_from_one_that_recovers(bool isUnstable, params int[] diverged)
    {
        GenerationRecord[] history = [.. diverged.Select(count => new GenerationRecord { Diverged = count })];
        Assert.Equal(isUnstable, TrainingWarnings.WasMostlyUnstable(history, population: 50));
    }

    [Fact]
    public async Task Resume_may_add_a_measurement_to_a_finished_system()
    {
        RunFolder run = new(folder["run"]);
        Experiment drag = Systems.Tasks.Read(
            "task = { kind = 'timed', duration = 1 }\npotential.energy = '(x - L)^2/2'\ncontrols.L = { start = 0, end = 1 }",
            "search.generations=3", "simulation.trajectories=1000");
        Result before = await Run.TrainOrResumeAsync(run, drag, pool.Context());
        Experiment changed = Resumption.Change(run.ReadExperiment(), ["measure.lag=final(L - x)"]);
        Result after = await Run.TrainOrResumeAsync(run, changed, pool.Context());
        Assert.Equal(before.Headline().Value, after.Headline().Value);
        Assert.Contains("\"lag\"", File.ReadAllText(run.ResultPath));
    }

    [Theory]
    [InlineData("ga")]
    [InlineData("cma-es")]
    public async Task A_generation_in_which_every_genome_diverges_does_not_poison_the_search(string algorithm)
    {
        var run = new RunFolder(folder["run"]);
        PowerResult result = await AsPower.TrainAsync(
            run, PowerExperiment.Load(
                "linear", [.. Small, "protocol.parameters=[-40]", $"search.algorithm={algorithm}", "search.generations=150"]),
                    pool.Context());
        Assert.Equal(8, run.ReadHistory()[0].Diverged);
        Assert.InRange(result.Power!.Value, 0.96, 0.97);
    }

    [Fact]
    public async Task A_training_that_finds_nothing_stable_holds_the_trap_still_and_says_what_to_change()
    {
        PowerResult result = await AsPower.TrainAsync(
            new RunFolder(folder["run"]), PowerExperiment.Load("linear", [.. Small, "protocol.parameters=[1000]", "search.generations=2"]),
            pool.Context());
        Assert.Equal(0, result.Power!.Value, 4 * result.PowerError!.Value + 1e-12);
        Assert.Contains(result.Warnings, warning => warning.Contains("smaller protocol.parameters", StringComparison.Ordinal));
    }

    [Fact]
    public async Task An_experiment_in_SI_agrees_with_its_twin_and_reports_in_SI()
    {
        // σ = 2 nm and ω₀ = 1000 rad/s: t_r = 10 ms, and kT/t_r = 1.380649e-19 W.
        PowerResult plain = await AsPower.MeasureAsync(PowerExperiment.Load(
            "linear", "protocol.parameters=[-3]", "feedback.delay=0.25", "feedback.velocity_noise=0.05",
            "feedback.travel=1.5", "simulation.events=1e5"), pool.Context());
        PowerResult si = await AsPower.MeasureAsync(PowerExperiment.Load(
            "linear", "protocol.parameters=[-3]", "feedback.delay=50us", "feedback.velocity_noise=0,1 µm/s",
            "feedback.travel=3nm", "simulation.events=1e5",
            "feedback.interval=0.2 ms", "oscillator.frequency=1000 rad/s", "oscillator.temperature=100 K",
            "oscillator.stiffness=3.4516225e-4 N/m"), pool.Context());
        Assert.Equal(plain.Power!.Value, si.Power!.Value, 1e-7);
        Assert.Null(plain.PowerWatts);
        Assert.Equal(
            [si.Power * 1.380649e-19, si.Power * 100, si.EffectiveTemperature * 100, si.XRms * 2e-9, si.VRms * 2e-6],
            [si.PowerWatts, si.PowerKtPerSecond, si.EffectiveTemperatureKelvin, si.XRmsMetres, si.VRmsMetresPerSecond],
            (double? a, double? b) => Math.Abs(a!.Value / b!.Value - 1) < 1e-12);
    }

    [Fact]
    public async Task The_Euler_schemes_excess_over_the_ceiling_is_a_warning()
    {
        var exact = PowerExperiment.Load("linear", "simulation.events=1e5");
        Assert.Empty((await AsPower.MeasureAsync(exact, pool.Context())).Warnings);
        Assert.Contains(
            "above the ceiling",
                Assert.Single((await AsPower.MeasureAsync(exact.With("simulation.integrator=euler"), pool.Context())).Warnings));
    }

    [Fact]
    public async Task Cooling_that_outlasts_the_burn_in_is_a_warning_even_if_the_halves_agree()
    {
        var slow = PowerExperiment.Load("threshold", "oscillator.quality=1e5", "feedback.interval=2e-6", "simulation.events=3e6");
        PowerResult early = await AsPower.MeasureAsync(slow, pool.Context());
        PowerResult steady = await AsPower.MeasureAsync(slow.With("simulation.burn_in=500_000"), pool.Context());
        Assert.True(steady.Power - early.Power > 3 * early.PowerError);
        Assert.Contains("still be cooling", Assert.Single(early.Warnings));
        Assert.Empty(steady.Warnings);
    }

    [Theory]
    [InlineData("[[-1e12,1e12]]", "[7e12,-7e12]", true)]
    [InlineData("[[-1e12,0,1e12]]", "[7e12,0,-7e12]", true)]
    [InlineData("[[-1e12,-10,10,1e12]]", "[7e12,70,-70,-7e12]", false)]
    public async Task A_table_too_wide_for_single_precision_is_a_warning(string axes, string values, bool warns)
    {
        PowerResult result = await AsPower.MeasureAsync(
            PowerExperiment.Load(
                "linear", "protocol.kind=table", $"protocol.axes={axes}", $"protocol.parameters={values}", "simulation.events=1e5"),
            pool.Context());
        Assert.Equal(warns, result.Warnings.Any(warning => warning.Contains("rounding", StringComparison.Ordinal)));
        Assert.Equal(warns, Math.Abs(result.Power!.Value - 0.96821) > 0.001);
    }

    [Fact]
    public void A_users_own_experiment_file_is_neither_a_run_nor_overwritten()
    {
        folder.Write("lab/experiment.toml", "# My notes.");
        Assert.False(new RunFolder(folder["lab"]).HoldsRun);
        Refusal.Says(() => OutputFolder.Claim(folder["lab"]), "already holds experiment.toml");
        Assert.Single(Directory.GetFileSystemEntries(folder["lab"]));
    }

    [Fact]
    public async Task A_long_measurement_tells_its_progress_and_can_be_interrupted()
    {
        using var interruption = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        var listener = new Listener(interruption);
        using Logger log = new LoggerConfiguration().WriteTo.Sink(listener).CreateLogger();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => AsPower.MeasureAsync(
                PowerExperiment.Load("linear", "simulation.events=1e11"), pool.Context(interruption.Token) with { Log = log }));
        Assert.Matches(@"^measuring \d+\.\d%  \d+ (s|min|h).* left$", listener.Line);
    }

    [Fact]
    public void Time_left_follows_the_recent_pace()
    {
        double now = 0;
        var progress = new Progress(() => now);
        Assert.Null(progress.Read());
        progress.Plan("run", 300, generation: 100);
        for (int generation = 0; generation < 150; generation++)
        {
            now += generation < 100 ? 0.25 : 2;
            progress.Advance("run", 0.5, 1000);
        }

        Assert.Equal(new ProgressState(250, 300, 0.5, 500, 100, 0, 1) { Events = 150_000, ShareDone = 250.0 / 300 }, progress.Read());
    }

    public void Dispose() => folder.Dispose();

    /// <summary>Interrupts at the first line that knows the time left.</summary>
    private sealed class Listener(CancellationTokenSource interruption) : ILogEventSink
    {
        public string Line { get; private set; } = "";

        public void Emit(LogEvent logEvent)
        {
            Line = logEvent.RenderMessage(CultureInfo.InvariantCulture);
            if (Line.EndsWith("left", StringComparison.Ordinal)) interruption.Cancel();
        }
    }
}
