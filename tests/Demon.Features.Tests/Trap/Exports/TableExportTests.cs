using Demon.Features.Tests.Experiments.Runs;
using Demon.Trap;
using Demon.Trap.Tables;

namespace Demon.Features.Tests.Trap.Exports;

public sealed class TableExportTests(LocalPool pool) : IClassFixture<LocalPool>
{
    // σ = 2 nm and ω₀ = 1000 rad/s.
    private static readonly string[] Scale =
        ["oscillator.frequency=1000 rad/s", "oscillator.temperature=100 K", "oscillator.stiffness=3.4516225e-4 N/m"];

    [Theory]
    [InlineData(null, "velocity", "protocol.hidden=[1]", "protocol.parameters=[-3,2,-2]")]
    [InlineData("si", "linear", "feedback.travel=0.5", "feedback.gain=2", "feedback.velocity_noise=0.1", "protocol.parameters=[-3]")]
    [InlineData("nm", "position", "protocol.kind=linear", "protocol.parameters=[0.183,0.815]")]
    [InlineData(null, "threshold", "simulation.events=1e8")]
    public async Task A_table_read_back_keeps_the_power(string? units, string preset, params string[] overrides)
    {
        var experiment = PowerExperiment.Load(preset, [.. overrides, .. Scale]);
        ExportedTable exported = await new TableExport(experiment, [], null, units).MakeAsync(pool.Context());
        using var folder = new TemporaryFolder();
        PowerExperiment imported = experiment.With($"protocol.table={folder.Write("t.csv", exported.Csv)}");
        Assert.Equal(exported.Table.Power, (await AsPower.MeasureAsync(imported, pool.Context())).Power);
        Assert.Equal(exported.Original.Power!.Value, exported.Table.Power!.Value, 0.001);
        Assert.All(imported.Parameters!, trap => Assert.True(Math.Abs(trap) <= experiment.Apparatus.Travel * (1 + 1e-15)));
    }

    [Theory]
    [InlineData(null, "-1:3", "v,new_trap", -1, 7)]
    [InlineData(null, "v=-2:6um/s", "v,new_trap", -1, 7)]
    [InlineData("nm,um/s", "2", "v (um/s),new_trap (nm)", -2, 14)]
    [InlineData("nm", "2 um/s", "v (nm/s),new_trap (nm)", -2000, 14)]
    public async Task Range_size_and_units_are_as_asked(string? units, string range, string header, double firstInput, double firstOutput)
    {
        var export = new TableExport(PowerExperiment.Load("linear", [.. Scale, "simulation.events=1000"]), [range], "5", units);
        string[] lines = (await export.MakeAsync(pool.Context())).Csv.TrimEnd().Split('\n');
        Assert.Equal((6, header), (lines.Length, lines[0]));
        Assert.Equal([firstInput, firstOutput], lines[1].Split(',').Select(double.Parse), (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Theory]
    [InlineData("3:1", null, null, "FROM below TO")]
    [InlineData("inf", null, null, "FROM below TO")]
    [InlineData("x=1", null, null, "names no input")]
    [InlineData("1:1.0000001", null, null, "too narrow")]
    [InlineData("3 nm", null, null, "measures a length")]
    [InlineData("1", "1", null, "at least 2")]
    [InlineData("1", "1000001", null, "The limit is")]
    [InlineData("1", null, "nm", "needs oscillator.frequency")]
    [InlineData("1", null, "kHz", "must be paper, si")]
    public void A_bad_layout_is_refused(string range, string? points, string? units, string cause) =>
        Refusal.Says(() => new TableExport(PowerExperiment.Load("linear"), [range], points, units), cause);

    [Fact]
    public void Three_inputs_are_pointed_to_the_header() =>
        Refusal.Says(() => new TableExport(PowerExperiment.Load("linear", "protocol.inputs=[x,v,trap]"), [], null, null), "--format c");
}
