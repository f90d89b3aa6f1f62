using Demon.Experiments.Runs;
using Demon.Experiments.Sources;
using Demon.Physics.Protocols;
using Demon.Trap;

namespace Demon.Features.Tests.Experiments;

public sealed class SourceTests : IDisposable
{
    private readonly TemporaryFolder folder = new();
    private readonly PowerExperiment trained =
        PowerExperiment.Load(
            "velocity", "protocol.hidden=[2]", "protocol.parameters=[1,2,3,4,5]", "feedback.delay=1", "search.population=9");

    public SourceTests()
    {
        folder.Write("run/protocol.json", ProtocolFile.Format(trained));
        folder.Write("run/experiment.toml", (trained with { Parameters = null }).ToToml());
    }

    [Theory]
    [InlineData("run")]
    [InlineData("run/protocol.json")]
    public void A_trained_protocol_comes_with_its_apparatus_and_can_be_put_on_another(string name)
    {
        PowerExperiment loaded = AsPower.LoadSource(folder[name], "feedback.position_noise=0.1");
        Assert.Equal(trained.Apparatus with { PositionNoise = 0.1 }, loaded.Apparatus);
        Assert.Equal(trained.Protocol.Evaluate(0.3), loaded.Protocol.Evaluate(0.3));
    }

    [Fact]
    public void A_null_in_place_of_a_number_is_not_taken_for_the_default()
    {
        string path =
            folder.Write("null.json", ProtocolFile.Format(trained).Replace("\"delay\": 1", "\"delay\": null", StringComparison.Ordinal));
        Refusal.Says(() => AsPower.LoadSource(path), "line 9", "feedback.delay is null");
    }

    [Fact]
    public void A_table_is_found_beside_its_experiment_and_is_kept_in_the_resolved_file()
    {
        folder.Write("lab/t.csv", "v,new_trap\n-1,7\n1,-7\n");
        PowerExperiment experiment = AsPower.LoadSource(folder.Write("lab/e.toml", "[protocol]\nkind = \"table\"\ntable = \"t.csv\""));
        File.Delete(folder["lab/t.csv"]);
        Assert.Equal(-3.5, AsPower.LoadSource(folder.Write("resolved.toml", experiment.ToToml())).Protocol.Evaluate(0.5));
    }

    [Fact]
    public void A_table_can_replace_a_runs_protocol()
    {
        PowerExperiment experiment =
            AsPower.LoadSource(folder["run"], $"protocol.table={folder.Write("t.csv", "x,new_trap\n-1,7\n1,-7\n")}");
        Assert.Equal((trained.Apparatus, Input.X), (experiment.Apparatus, Assert.Single(experiment.Shape.Inputs)));
    }

    [Fact]
    public void Starting_from_a_run_takes_its_experiment_unless_another_is_named()
    {
        Assert.Empty(TrainedStart.Load(folder["run"], null).Differences(trained));
        PowerExperiment other = (PowerExperiment)TrainedStart.Load(folder["run"], "velocity", "feedback.delay=2");
        Assert.Equal(trained.Parameters, other.Parameters);
        Assert.Equal((2.0, PowerExperiment.Load("velocity").Search), (other.Apparatus.Delay, other.Search));
    }

    [Fact]
    public void A_protocol_on_an_oscillator_of_another_scale_is_said_to_be_rescaled()
    {
        string path = folder.Write("si.json", ProtocolFile.Format(trained.With("oscillator.frequency=1kHz")));
        Assert.Empty(TrainedStart.Load(path, null).Notes);
        Assert.All(
            [AsPower.LoadSource(path, "oscillator.frequency=2kHz"), TrainedStart.Load(path, null, "oscillator.frequency=2kHz")],
            experiment => Assert.Contains("rescaled", Assert.Single(experiment.Notes)));
    }

    [Fact]
    public void Starting_from_a_protocol_of_another_shape_is_refused()
    {
        Refusal.Says(() => TrainedStart.Load(folder["run"], "position"), "protocol.inputs", "same shape");
        Refusal.Says(() => TrainedStart.Load(folder["run"], "linear"), "protocol.kind", "same shape");
        Refusal.Says(() => TrainedStart.Load(folder["run"], null, "protocol.hidden=[3]"), "protocol.hidden", "same shape");
        Refusal.Says(() => TrainedStart.Load(folder["run"], null, "protocol.parameters=[1,1,1,1,1]"), "beside --from");
    }

    [Fact]
    public void What_holds_no_protocol_says_how_to_get_one()
    {
        Refusal.Says(() => AsPower.LoadSource("velocity"), "gives no parameters");
        Refusal.Says(() => AsPower.LoadSource("treshold"), "Did you mean the preset threshold?");
        Refusal.Says(() => AsPower.LoadSource(folder["run"], "protocol.hidden=[3]"), "changes protocol.hidden", "gives no parameters");
        Refusal.Says(() => AsPower.LoadSource(folder.Write("result.json", "{\"format\": 1, \"stable\": true}")), "holds no protocol");
        Refusal.Says(() => AsPower.LoadSource(folder.Write("new.json", "{\"format\": 2, \"rule\": 1}")), "newer demon");
        File.Delete(folder["run/protocol.json"]);
        folder.Write("run/.lock", "");
        Refusal.Says(() => AsPower.LoadSource(folder["run"]), "demon resume");
    }

    [Fact]
    public void A_mistake_in_json_is_refused_with_its_line()
    {
        Refusal.Says(() => AsPower.LoadSource(folder.Write("p.json", "{\"protocol\": {\n\"kind\": \"linear\",\n\"parameters\": [1, 2]}}")),
            "p.json, line 3", "takes 1");
        Refusal.Says(
            () => AsPower.LoadSource(folder.Write("p.json", "{\"protocol\": {\n\"kind\": \"lin")), "p.json, line 2", "not valid JSON");
    }

    public void Dispose() => folder.Dispose();
}
