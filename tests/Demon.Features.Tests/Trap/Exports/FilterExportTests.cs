using Demon.Feedback;
using Demon.Physics.Harmonic;
using Demon.Physics.Protocols;
using Demon.Trap;
using Demon.Trap.Exports;
using Demon.Trap.Tables;

namespace Demon.Features.Tests.Trap.Exports;

/// <summary>Exports with a memory are given the readings of a simulated trajectory, and must make its moves.</summary>
public sealed class FilterExportTests
{
    private const int Blocks = 16;

    private static readonly string[][] Filters =
    [
        [],
        ["protocol.inputs=[v]", "feedback.delay=3.5", "feedback.velocity_noise=0.1"],
        ["protocol.inputs=[v,x]", "feedback.delay=1", "feedback.position_noise=0.05", "feedback.velocity_noise=0.3", "feedback.gain=0.5"],
        ["feedback.delay=0.4", "feedback.position_noise=0.1", "protocol.model_delay=1.2", "feedback.travel=2"],
        ["oscillator.quality=0.01", "feedback.interval=200", "feedback.position_noise=0.1"],
        ["feedback.delay=12", "feedback.position_noise=0.01"],
        ["oscillator.modes=[{frequency=3,quality=9,rms=0.3,drive=1}]", "feedback.actuator_bandwidth=5", "feedback.delay=1.5",
            "feedback.position_noise=0.1", "feedback.travel=2"],
        ["tolerance.gain=0.2", "feedback.position_noise=0.1", "feedback.travel=2"],
    ];

    [CompilerTheory]
    [InlineData("double", 1e-4)]
    [InlineData("float", 2e-3)]
    public void A_kalman_header_repeats_the_simulation_and_again_after_a_reset(string real, double tolerance)
    {
        using var folder = new TemporaryFolder();
        List<string> program = ["#include <stdio.h>"];
        List<string> calls = [];
        List<double> expected = [];
        foreach ((int index, string[] settings) in Filters.Index())
        {
            PowerExperiment experiment = AsPower.LoadSource("kalman", settings);
            (Dictionary<string, List<double>> signals, List<double> traps) = Trajectory(experiment);
            IReadOnlyList<Input> inputs = experiment.Kind.NamedInputs(experiment.Shape);
            IEnumerable<double> readings = traps.SelectMany((_, t) => inputs.Select(input => signals[input.ToString()][t]));
            string name = $"p{index}";
            folder.Write($"{name}.h", TrapHeader.Format(experiment, name));
            program.Add($"#define P{index}_REAL {real}\n#include \"{name}.h\"");
            program.Add($"static const {real} {name}_read[] = {{{string.Join(',', readings.Select(CSource.Real))}}};");
            string loop = $"for (int t = 0; t < {traps.Count}; t++) " +
                $"printf(\"%.9g\\n\", (double){name}_new_trap({name}_read + t * P{index}_INPUTS));";
            calls.AddRange(loop, $"{name}_reset();", loop);
            expected.AddRange([.. traps, .. traps]);
        }

        double[] actual = CProgram.Run(folder, [$"typedef {real} demon_real;", .. program, "int main(void) {", .. calls, "return 0; }"]);
        Assert.Equal(expected, actual, (kernel, header) => Math.Abs(kernel - header) < tolerance);
    }

    [Fact]
    public void The_coefficients_of_a_kalman_protocol_repeat_the_simulation() =>
        Assert.All(Filters, settings => AssertRepeats(AsPower.LoadSource("kalman", settings)));

    [Fact]
    public void A_linear_protocol_is_a_filter_too()
    {
        PowerExperiment experiment = AsPower.LoadSource(
            "linear", "protocol.inputs=[x,trap,v[-2]]", "protocol.parameters=[0.2,0.7,-0.1]", "oscillator.frequency=1000 rad/s");
        IReadOnlyDictionary<string, FilterCoefficients> filters = FilterFile.Of(experiment).Filters;
        Assert.Equal(["x", "v"], filters.Keys);
        Assert.Equal([1, -0.7], filters["x"].A);
        Assert.Equal([0.2], filters["x"].BSi!);
        Assert.Equal([0, 0, -0.1], filters["v"].B);
        Assert.Equal(-1e-4, filters["v"].BSi![2], 1e-15);
    }

    [Theory]
    [InlineData("[0.2,0.99]", "inf", "x")]
    [InlineData("[0.2,0.99]", "1", "x,trap")]
    [InlineData("[0.2,-1.01]", "inf", "x,trap")]
    public void The_trap_stays_an_input_only_where_it_must(string gains, string travel, string inputs)
    {
        PowerExperiment experiment =
            AsPower.LoadSource("linear", "protocol.inputs=[x,trap]", $"protocol.parameters={gains}", $"feedback.travel={travel}");
        Assert.Equal(inputs.Split(','), FilterFile.Of(experiment).Filters.Keys);
    }

    [Fact]
    public void A_format_that_cannot_hold_the_protocol_names_one_that_can()
    {
        Refusal.Says(() => FilterFile.Of(AsPower.LoadSource("threshold")), "not linear", "--format c");
        Refusal.Says(() => new TableExport(AsPower.LoadSource("kalman"), [], null, null), "memory", "--format c");
    }

    private static void AssertRepeats(PowerExperiment experiment)
    {
        (Dictionary<string, List<double>> signals, List<double> traps) = Trajectory(experiment);
        var file = FilterFile.Of(experiment);
        double[][] parts = [.. file.Filters.Select(pair => Filtered(pair.Value, signals[pair.Key]))];
        double travel = file.Travel ?? double.PositiveInfinity;
        IEnumerable<double> moves = traps.Select((_, t) => Math.Clamp(parts.Sum(part => part[t]), -travel, travel));
        Assert.Equal(traps, moves, (kernel, filter) => Math.Abs(kernel - filter) < 1e-4);
    }

    /// <summary>The difference equation that defines lfilter.</summary>
    private static double[] Filtered(FilterCoefficients filter, List<double> input)
    {
        double[] output = new double[input.Count];
        for (int t = 0; t < output.Length; t++)
        {
            for (int k = 0; k < filter.B.Count && k <= t; k++) output[t] += filter.B[k] * input[t - k];
            for (int k = 1; k < filter.A.Count && k <= t; k++) output[t] -= filter.A[k] * output[t - k];
        }

        return output;
    }

    /// <summary>What the kernel read and where it put the trap, in one lane from its start.</summary>
    private static (Dictionary<string, List<double>> Signals, List<double> Traps) Trajectory(PowerExperiment experiment)
    {
        IReadOnlyList<Input> inputs = experiment.Shape.Inputs;
        var signals = inputs.ToDictionary(input => input.ToString(), _ => new List<double>());
        List<double> traps = [];
        using var run = new Trajectories(experiment.Apparatus, experiment.Protocol, noise: 1);
        for (int block = 0; block < Blocks; block++)
        {
            run.Advance();
            for (int t = 0; t < Trajectories.Block; t++)
            {
                foreach ((int index, Input input) in inputs.Index()) signals[input.ToString()].Add(run.Reading(t, index)[0]);
                traps.Add(run.Trap(t + 1)[0]);
            }
        }

        Assert.True(traps.Max(Math.Abs) > 0.1);
        return (signals, traps);
    }
}
