using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Systems;
using Demon.Systems.Exports;
using Demon.Systems.Model;
using Demon.Trap;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

public sealed class PotentialFileTests
{
    [Theory]
    [InlineData("potential.energy=(x - LL)^2", "column 6", "Did you mean L?", "\n  (x - LL)^2\n       ^")]
    [InlineData("potential.energy=x^2 + Lx", "column 7", "Did you mean L*x?")]
    [InlineData("potential.energy=x^2 + coss(x)", "Did you mean cos?")]
    [InlineData("potential.energy=L*x^2", "no equilibrium")]
    [InlineData("task.success=x = 0", "task.success", "column 3")]
    [InlineData("task.success=v < 0", "velocity")]
    [InlineData("task.minimise=failure", "needs a timed task with task.success")]
    [InlineData("task.duration=2 periods", "overdamped")]
    [InlineData("task.duration=2 ms", "oscillator.frequency")]
    [InlineData("controls.L.max=4", "controls.L.end", "outside the limits")]
    [InlineData("controls.L.strat=4", "Did you mean start?")]
    [InlineData("controls.sin=4", "already means something")]
    [InlineData("controls.k.end=4", "needs a start")]
    [InlineData("protocol.inputs=[x,v]", "protocol.inputs", "no velocity")]
    [InlineData("protocol.parameters=[1,2]", "takes 16")]
    [InlineData("feedback.travel=1", "has no meaning", "Remove it.")]
    public void Bad_input_is_refused_with_its_cause(string setting, params string[] words) =>
        Refusal.Says(() => Read(Drag, setting), words);

    [Fact]
    public void A_task_needs_its_kind_and_a_potential()
    {
        Refusal.Says(() => Read("task.duration = 1\npotential.energy = 'x^2'"), "line 1", "task.kind");
        Refusal.Says(() => Read("oscillator.dynamics = 'overdamped'"), "needs a potential");
        Refusal.Says(() => Read("potential.energy = 'x^2'").Problem(), "nothing to train");
    }

    [Fact]
    public void Stating_the_defaults_leaves_a_file_of_the_harmonic_trap_as_it_was() => Assert.Empty(
        PowerExperiment.Load("velocity", "task.kind=steady", "oscillator.dynamics=underdamped").Differences(Experiment.Load("velocity")));

    [Fact]
    public void Times_and_lengths_may_be_in_periods_and_SI()
    {
        PotentialExperiment experiment = Preset(
            "erasure", "oscillator.frequency=1 kHz", "oscillator.temperature=300 K", "oscillator.stiffness=4.141947 mN/m",
            "task.duration=2 ms", "feedback.delay=25 us", "controls.c1.start=4 nm");
        Assert.Equal(2 * Math.Tau, experiment.Task.Duration, 1e-12);
        Assert.Equal(Math.Tau, experiment.Task.Rest);
        Assert.Equal(2.5, experiment.Task.Apparatus.Delay, 1e-12);
        Assert.Equal(4, experiment.Task.Controls[1].Start, 1e-6);
    }

    [Theory]
    [InlineData("protocol.kind=table", "protocol.parameters=[1,2,3,4,5,6]")]
    [InlineData("protocol.inputs=[λ,x[-2],t]", "protocol.hidden=[]")]
    [InlineData("task.kind=steady", "protocol.kind=schedule")]
    public void An_experiment_reads_back_from_its_own_files(params string[] settings)
    {
        PotentialExperiment experiment = Read(Drag, ["controls.λ=2", "potential.energy=λ*(x - l)^2", .. settings]);
        Assert.Empty(Read(experiment.ToToml()).Differences(experiment));
        RawSettings stored = ProtocolFile.Parse(ProtocolFile.Format(experiment), "protocol.json");
        Assert.Empty(Experiment.Read(stored, RawSettings.Empty).Differences(experiment));
        Assert.Equal(new Control("λ", 2, 2, 2, 2), experiment.Task.Controls[1]);
    }

    [Theory]
    [InlineData("0 1.5\n-2 4\n")]
    [InlineData("# by hand\n\n 0\t1.5e0 \n−2  4")]
    [InlineData("c0;c1\n0;1,5\n-2;4\n;\n")]
    [InlineData("\"C0\",\"C1\"\n0, 1.5\n-2,4\n,\n")]
    public void A_table_of_steps_is_read_as_people_save_it(string text) =>
        Assert.Equal([0, -2, 1.5, 4], StepsFile.Parse(text, "steps.txt", Preset("erasure").Task, []));

    [Theory]
    [InlineData("0 1\n0.1 0 1\n", "line 2", "3 columns")]
    [InlineData("0 nan\n", "line 1", "not a number")]
    [InlineData("0 1,500\n", "decimal comma or a thousands mark")]
    [InlineData("\n", "no rows")]
    public void A_bad_table_is_refused(string text, params string[] words) =>
        Refusal.Says(() => StepsFile.Parse(text, "steps.txt", Preset("erasure").Task, []), words);

    [Fact]
    public void Exported_steps_repeat_the_schedule_or_keep_its_area()
    {
        PotentialExperiment experiment = Read(Drag, "protocol.kind=table", Parameters(0.1, 6, -3));
        Assert.Equal("0.1\n0.1\n6\n6\n-3\n-3\n", StepsFile.Format(PotentialExports.Resample(experiment, rows: 6), controls: 1));
        Assert.Equal([6.2 / 3, 0], PotentialExports.Resample(experiment, rows: 2), (a, b) => Math.Abs(a - b) < 1e-12);
    }
}
