using Demon.Cluster;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Features.Tests.Experiments.Runs;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>The parameters of a rule are its free numbers, and they serve a run as those of any other protocol do.</summary>
public sealed class RuleRunTests(LocalPool pool) : IClassFixture<LocalPool>, IDisposable
{
    // The best rule is the ramp of Schmiedl and Seifert, from 1 to 2. The order of the parameters is first, slope.
    private const string Ramp = """
        task = { kind = "timed", duration = 1, steps = 20 }
        oscillator.dynamics = "overdamped"
        potential.energy = "(x - L)^2/2"
        controls.L = { start = 0, end = 3 }
        protocol = { kind = "formula", rules = { L = "first + slope*t" }, free = { slope = 3, first = 0.25 } }
        simulation = { trajectories = 256, substeps = 1 }
        search = { generations = 20, population = 10, trajectories = 64 }
        """;

    private readonly TemporaryFolder folder = new();

    [Fact]
    public async Task A_run_finds_the_free_numbers_and_resumes_to_the_same_bytes()
    {
        var straight = new RunFolder(folder["straight"]);
        await Run.TrainOrResumeAsync(straight, Read(Ramp, "search.generations=40"), pool.Context());
        var run = new RunFolder(folder["run"]);
        await Run.TrainOrResumeAsync(run, Read(Ramp), pool.Context());
        await Run.TrainOrResumeAsync(run, run.ReadExperiment().With("search.generations=40"), pool.Context());

        Assert.Equal(File.ReadAllText(straight.ProtocolPath), File.ReadAllText(run.ProtocolPath));
        Assert.Equal([1.025, 1], Source.Load(run.Path).Parameters!, (a, b) => Math.Abs(a - b) < 0.03);
        Assert.Empty(Source.Load(run.Path).Notes);
        await Assert.ThrowsAsync<SetupException>(
            () => Run.TrainOrResumeAsync(run, run.ReadExperiment().With("protocol.rules.L=first - slope*t"), pool.Context()));
    }

    [Fact]
    public void An_override_changes_one_number_or_one_rule_and_keeps_the_rest()
    {
        string trained = Trained();
        Assert.Equal([7, 9], Source.Load(trained, "protocol.free.SLOPE=9").Parameters!);
        Assert.Equal([7, 8], Source.Load(trained, "protocol.rules.L=first + slope*t^2").Parameters!);
        Assert.Equal([2, 7, 8], Source.Load(trained, "protocol.rules.L=first + slope*t^bend", "protocol.free.bend=2").Parameters!);
        Assert.Null(Source.Load(trained).With("protocol.kind=schedule").Parameters);
        Refusal.Says(() => Source.Load(trained, Parameters(1, 2)), "protocol.free");

        Experiment schedule = Read(Drag, "protocol.knots=2", Parameters(1, 2));
        Assert.Equal([4], schedule.With("protocol.kind=formula", "protocol.rules.L=a", "protocol.free.a=4").Parameters!);
    }

    [Fact]
    public void A_trained_start_replaces_the_free_numbers_of_the_file()
    {
        string trained = Trained();
        Experiment From(string toml, params string[] overrides) => TrainedStart.Load(trained, folder.Write("new.toml", toml), overrides);

        Assert.Equal([7, 8], From(Ramp, "controls.L.end=4").Problem().Space.Start);
        Assert.Equal([7, 8], From(Drag).Problem().Space.Start);
        Refusal.Says(() => From(Ramp, "protocol.free.slope=1"), "--from");
        Refusal.Says(() => From(Ramp, "protocol.rules.L=first"), "same shape");
        Refusal.Says(() => From(Drag, "protocol.kind=schedule"), "same shape");
    }

    [Fact]
    public void A_rule_without_free_numbers_can_only_be_evaluated() =>
        Refusal.Says(() => Read(Drag, "protocol.rules.L=5*t").Problem(), "nothing to train", "protocol.free");

    public void Dispose() => folder.Dispose();

    private string Trained() => folder.Write("protocol.json", ProtocolFile.Format(Read(Ramp) with { Parameters = [7, 8] }));
}
