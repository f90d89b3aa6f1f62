using System.Text.Json.Nodes;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>A system means the same after it has been stored, whatever a tool does to the order of its keys.</summary>
public sealed class SystemFileTests
{
    private const string Unsorted = """
        task = { duration = 1, steps = 4, maximise = "rate(y10) - average(Hot)", require = ["variance(x) <= limit", "rate(y2) = 0"] }
        oscillator.dynamics = "overdamped"
        potential.energy = "(x - L)^2/2 + (y2 - x)^2"
        controls = { L = { start = 0, end = 1, max_rate = 5 }, limit = 3, Hot = { start = 2, min = 1, max = 4 } }
        measure = { zed = "average(s*x)", Alpha = "average(v_y2^2)" }
        feedback.interval = 0.1
        simulation = { trajectories = 64, events = 1024, burn_in = 4 }

        [coordinates]
        y10 = { period = 2, force = 1.5 }
        y2 = { mass = 0.5, friction = 2, temperature = "Hot" }
        s = { flips = 1, start = -1 }
        X = { force = "s" }
        """;

    [Theory]
    [InlineData("task.kind=timed")]
    [InlineData("task.kind=cycle", "task.minimise=work")]
    [InlineData("task.kind=steady")]
    [InlineData("task.kind=steady", "protocol.moves=[]")]
    [InlineData("task.kind=cycle", "protocol.inputs=['t', 'max(x, L)', 'limit', 'S[-2]']", "protocol.moves=[hot]")]
    [InlineData("task.kind=timed", "protocol.rules.L=g*x + b*t", "protocol.rules.hot=2", "protocol.free.g=1", "protocol.free.b=2")]
    [InlineData("task.kind=steady", "protocol.rules.L=x", "protocol.rules.hot=2")]
    public void An_experiment_reads_back_from_its_own_files_and_measures_the_same(params string[] settings)
    {
        PotentialExperiment experiment = Read(Unsorted, settings);
        if (experiment.Shape.Free is not [])
            experiment = experiment with { Parameters = [.. Enumerable.Range(1, experiment.ParameterCount).Select(i => 0.5 / i)] };
        string sorted = SortedJson.Sorted(JsonNode.Parse(ProtocolFile.Format(experiment)))!.ToJsonString();
        var fromJson = (PotentialExperiment)Experiment.Read(ProtocolFile.Parse(sorted, "protocol.json"), RawSettings.Empty);
        PotentialExperiment fromToml = Read(experiment.ToToml());
        PotentialResult expected = Measure(experiment);

        Assert.Empty(fromToml.Differences(experiment));
        Assert.Equal(experiment.ToToml(), fromToml.ToToml());
        Assert.Equal(RunIdentity.OfSearch(fromToml), RunIdentity.OfSearch(experiment));
        Assert.NotNull(expected.Objective);
        foreach (PotentialExperiment read in new[] { fromToml, fromJson with { Simulation = experiment.Simulation } })
        {
            PotentialResult result = Measure(read);
            Assert.Empty(read.Notes);
            Assert.Equal(experiment.Goal, read.Goal);
            Assert.Equal(expected.Objective, result.Objective);
            Assert.Equal(expected.Requirements, result.Requirements);
        }
    }

    [Theory]
    [InlineData("coordinates.y2.mass=1")]
    [InlineData("coordinates.y10.period=3")]
    [InlineData("coordinates.s.flips=2")]
    [InlineData("controls.L.max_rate=6")]
    [InlineData("controls.limit=4")]
    [InlineData("task.require=[]")]
    [InlineData("task.minimise=rate(y10) - average(Hot)")]
    [InlineData("task.minimise=work")]
    public void Each_new_key_counts_for_the_identity_of_a_search(string change) => Assert.NotEqual(
        RunIdentity.OfSearch(Read(Unsorted, "task.kind=timed")), RunIdentity.OfSearch(Read(Unsorted, "task.kind=timed", change)));

    [Fact]
    public void A_cycle_for_the_least_work_is_not_the_search_for_the_most_power()
    {
        const string Cycle = "task = { kind = 'cycle', duration = 1 }\npotential.energy = '(x - L)^2'\ncontrols.L.start = 0";
        Assert.NotEqual(RunIdentity.OfSearch(Read(Cycle)), RunIdentity.OfSearch(Read(Cycle, "task.minimise=work")));
    }

    [Fact]
    public void Every_preset_and_example_is_read_without_a_note()
    {
        string[] examples = Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "systems"));
        Assert.NotEmpty(examples);
        Assert.All(examples, path => Assert.Empty(Read(File.ReadAllText(path)).Notes));
        Assert.All(PotentialScenario.Instance.Presets, name => Assert.Empty(Preset(name).Notes));
    }

    [Theory]
    [InlineData("rate")]
    [InlineData("final")]
    [InlineData("work")]
    [InlineData("initial")]
    [InlineData("time")]
    [InlineData("v_x")]
    public void A_control_may_have_the_name_of_a_quantity(string name)
    {
        string[] settings = ["oscillator.dynamics=underdamped", "protocol.knots=1", "protocol.hidden=[]", Parameters(1, 0.5)];
        double? Work(string control) => Measure(Read(
            Drag.Replace("L", control, StringComparison.Ordinal),
            [.. settings, $"protocol.inputs=[{control}]", $"task.success=x < {control}", "simulation.trajectories=64"])).WorkDone;
        Assert.Equal(Work("L")!.Value, Work(name));
    }
}
