using System.Text.Json.Nodes;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Features.Tests.Experiments.Runs;
using Demon.Systems;
using Demon.Systems.Exports;
using Demon.Systems.Keys;
using static Demon.Features.Tests.Systems.SortedJson;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>Parameters stay with their controls and inputs, in whatever order a file lists those.</summary>
public sealed class ControlOrderTests(LocalPool pool) : IClassFixture<LocalPool>, IDisposable
{
    private const string Head = """
        task = { kind = "timed", duration = 1, steps = 2 }
        oscillator = { dynamics = "overdamped", frequency = "1 kHz" }
        potential.energy = "k*(x - shift)^2/2"
        simulation.trajectories = 256
        search = { generations = 2, trajectories = 64 }

        """;

    private const string Shift = "controls.shift = { start = 0, end = 5 }\n";
    private const string Stiffness = "controls.k = { start = 1, end = 2, min = 0.5, max = 4 }\n";

    private readonly TemporaryFolder folder = new();

    [Theory]
    [InlineData("protocol.kind=schedule")]
    [InlineData("protocol.kind=table", "protocol.parameters=[1,2,3,4]")]
    [InlineData("protocol.inputs=[t,k,x,shift]", "feedback.delay=10 us")]
    public void Sorting_the_keys_of_a_protocol_changes_nothing(params string[] settings)
    {
        PotentialExperiment trained = Trained(settings);
        Experiment read = Source.Load(folder.Write("p.json", Sorted(JsonNode.Parse(ProtocolFile.Format(trained)))!.ToJsonString()));
        Assert.Equal(ProtocolFile.Format(trained), ProtocolFile.Format(read));
        Assert.Empty(read.Notes);
    }

    [Theory]
    [InlineData("feedback.delay=0")]
    [InlineData("feedback.delay=10 us")]
    public void A_file_without_the_list_keeps_its_order_and_is_doubted_once_sorted(string setting)
    {
        JsonNode old = WithoutList(Trained(setting));
        Experiment untouched = Source.Load(folder.Write("old.json", old.ToJsonString()));
        Assert.Equal([1, 2], ScheduleOf("shift", untouched));
        Assert.Empty(untouched.Notes);

        string sorted = folder.Write("sorted.json", Sorted(old)!.ToJsonString());
        Assert.Contains("look sorted", Assert.Single(Source.Load(sorted).Notes), StringComparison.Ordinal);
        Assert.Contains("look sorted", Assert.Single(TrainedStart.Load(sorted, null).Notes), StringComparison.Ordinal);
        Assert.Equal([1, 2], ScheduleOf("shift", Source.Load(sorted, "protocol.controls=[shift,k]")));
    }

    [Fact]
    public void A_trained_start_is_matched_by_name()
    {
        string old = folder.Write("old.json", WithoutList(Trained()).ToJsonString());
        Experiment From(string toml) => TrainedStart.Load(old, folder.Write("new.toml", toml));
        Assert.Equal([1, 2], ScheduleOf("shift", From(Head + Stiffness + Shift)));

        Experiment renamed = From((Head + Stiffness + Shift).Replace("shift", "L", StringComparison.Ordinal));
        Assert.Equal([1, 2], ScheduleOf("L", renamed));
        Assert.Equal([3, 4], ScheduleOf("k", renamed));
        Assert.Contains("parameters of shift", Assert.Single(renamed.Notes), StringComparison.Ordinal);
        Refusal.Says(() => From(Head + Shift + Stiffness + "controls.z = 1"), "sets shift, k", "has shift, k, z");
    }

    [Fact]
    public void Parameters_are_not_given_to_other_controls_inputs_or_layers()
    {
        Refusal.Says(() => Trained("protocol.kind=table", Parameters(1, 2, 3, 4, 5, 6)).With("controls.z=1"), "is for shift, k,");
        Refusal.Says(() => Trained("protocol.controls=[k,K]"), "twice");
        Assert.Null(Trained().With("protocol.controls=[k,shift]").Parameters);

        PotentialExperiment network = Trained("protocol.inputs=[x,k]", "protocol.hidden=[2,3]", "protocol.bias=false");
        Assert.Equal(network.Parameters, network.With("protocol.inputs=[X,K]", "protocol.hidden=[2,3]").Parameters);
        Assert.Null(network.With("protocol.inputs=[k,x]").Parameters);
        Assert.Null(network.With("protocol.inputs=[x,shift]").Parameters);
        Assert.Null(network.With("protocol.hidden=[3,2]").Parameters);
    }

    [Fact]
    public void Nor_are_those_of_the_trap()
    {
        Experiment network = Experiment.Load("velocity", "protocol.hidden=[2,3]");
        network = network with { Parameters = new double[network.ParameterCount] };
        Assert.Equal(network.ParameterCount, network.With("protocol.hidden=[3,2]").ParameterCount);
        Assert.Null(network.With("protocol.hidden=[3,2]").Parameters);

        Experiment table = Source.Load(folder.Write("t.csv", "x,v,new_trap\n0,0,1\n0,1,2\n1,0,3\n1,1,4\n"));
        Refusal.Says(() => table.With("protocol.inputs=[v,x]"), "axes are x, v");
        Assert.Equal(table.Parameters, table.With("protocol.inputs=[x[-1],v]").Parameters);
    }

    [Fact]
    public async Task A_run_resumes_alike_after_its_controls_were_reordered()
    {
        var straight = new RunFolder(folder["straight"]);
        await Run.TrainOrResumeAsync(straight, Read(Head + Shift + Stiffness, "search.generations=4"), pool.Context());

        var run = new RunFolder(folder["run"]);
        await Run.TrainOrResumeAsync(run, Read(Head + Shift + Stiffness), pool.Context());
        Task<Result> ResumeAsync() => Run.TrainOrResumeAsync(run, run.ReadExperiment().With("search.generations=4"), pool.Context());
        List<string> lines = [.. File.ReadAllLines(run.ExperimentPath)];
        List<string> moved = lines.FindAll(line => line.StartsWith("k.", StringComparison.Ordinal));
        lines.RemoveAll(moved.Contains);
        lines.InsertRange(lines.IndexOf("[controls]") + 1, moved);

        // A run that was stored without the list has only its protocol to show the order.
        File.WriteAllLines(run.ExperimentPath, lines.Where(line => !line.StartsWith("controls =", StringComparison.Ordinal)));
        Assert.Contains("order k, shift", (await Assert.ThrowsAsync<BadInputException>(ResumeAsync)).Message, StringComparison.Ordinal);
        Assert.Contains("order k, shift", Assert.Single(Source.Load(run.Path).Notes), StringComparison.Ordinal);

        File.WriteAllLines(run.ExperimentPath, lines);
        await ResumeAsync();
        Assert.Equal(File.ReadAllText(straight.ProtocolPath), File.ReadAllText(run.ProtocolPath));
    }

    public void Dispose() => folder.Dispose();

    /// <summary>An experiment whose parameters are 1, 2, 3 and so on.</summary>
    private static PotentialExperiment Trained(params string[] settings)
    {
        PotentialExperiment experiment = Read(Head + Shift + Stiffness, settings);
        return experiment with { Parameters = [.. Enumerable.Range(1, experiment.ParameterCount).Select(number => (double)number)] };
    }

    private static double[] ScheduleOf(string control, Experiment experiment)
    {
        var potential = (PotentialExperiment)experiment;
        int index = Array.IndexOf(ControlOrder.NamesOf(potential.Task.Controls), control);
        return PotentialExports.Resample(potential, rows: 2).Chunk(2).ElementAt(index);
    }

    private static JsonNode WithoutList(Experiment experiment)
    {
        JsonNode file = JsonNode.Parse(ProtocolFile.Format(experiment))!;
        Assert.True(file["protocol"]!.AsObject().Remove("controls"));
        return file;
    }
}
