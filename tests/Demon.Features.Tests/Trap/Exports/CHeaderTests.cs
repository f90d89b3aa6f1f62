using Demon.Experiments.Text;
using Demon.Feedback;
using Demon.Physics.Harmonic;
using Demon.Physics.Protocols;
using Demon.Trap;
using Demon.Trap.Exports;

namespace Demon.Features.Tests.Trap.Exports;

public sealed class CHeaderTests
{
    private static readonly string[][] Protocols =
    [
        ["linear", "feedback.travel=1"],
        ["threshold", "feedback.travel=0.4"],
        ["velocity", "feedback.travel=2"],
        ["position", "protocol.hidden=[]", "protocol.bias=true", "feedback.travel=2"],
        ["position", "protocol.hidden=[5,3]", "protocol.bias=true", "protocol.symmetric=false", "protocol.linear_path=false"],
        ["paper-position", "protocol.inputs=[x,x[-1],v]"],
        ["linear", "protocol.kind=table", "protocol.axes=[[-1,-0.1,0.2,0.3,2]]", "protocol.parameters=[3,1,-1,-2,-4]"],
        ["linear", "protocol.kind=table", "protocol.inputs=[x,v]", "protocol.axes=[[-1,0.5],[-1,0,2]]",
            "protocol.parameters=[3,1,-1,2,0,-4]"],
    ];

    [CompilerTheory]
    [InlineData("double")]
    [InlineData("float")]
    public void Headers_compile_side_by_side_without_warnings_or_libraries_and_match_the_kernel(string real)
    {
        using var folder = new TemporaryFolder();
        List<string> program = ["#include <stdio.h>"], calls = [];
        List<double> expected = [];
        foreach ((int index, string[] protocol) in Protocols.Index())
        {
            PowerExperiment experiment = WithParameters(PowerExperiment.Load(
                protocol[0], [.. protocol[1..], "oscillator.temperature=295", "oscillator.stiffness=4e-3", "oscillator.frequency=1090"]));
            folder.Write($"p{index}.h", TrapHeader.Format(experiment, $"p{index}"));
            program.Add($"#define P{index}_REAL {real}\n#include \"p{index}.h\"");
            foreach ((double[] inputs, double trap) in Decisions(experiment))
            {
                // Every other call is in SI.
                bool si = expected.Count % 2 == 0;
                double Unit(Sensor sensor) =>
                    !si ? 1 : sensor == Sensor.Velocity ? experiment.Scale.ThermalVelocity!.Value : experiment.Scale.Sigma!.Value;
                string values =
                    string.Join(',', inputs.Zip(experiment.Shape.Inputs, (value, input) => CSource.Real(value * Unit(input.Sensor))));
                string call = $"p{index}_new_trap{(si ? "_si" : "")}((demon_real[]){{{values}}})";
                calls.Add($"printf(\"%.9g\\n\", (double){call} / {NumberText.Exact(Unit(Sensor.Trap))});");
                expected.Add(trap);
            }
        }

        double[] actual = CProgram.Run(folder, [.. program, $"typedef {real} demon_real;", "int main(void) {", .. calls, "return 0; }"]);
        Assert.Equal(expected, actual, (kernel, header) => Math.Abs(kernel - header) < 1e-4);
    }

    [Theory]
    [InlineData("1st")]
    [InlineData("a b")]
    [InlineData("x\n")]
    public void A_name_that_is_no_identifier_is_refused(string name) =>
        Refusal.Says(() => TrapHeader.Format(PowerExperiment.Load("linear"), name), "--name");

    private static PowerExperiment WithParameters(PowerExperiment experiment)
    {
        var random = new Random(1);
        return experiment with
        {
            Parameters = experiment.Parameters
            ?? [.. Enumerable.Range(0, experiment.Shape.ParameterCount).Select(_ => 2 * random.NextDouble() - 1)]
        };
    }

    /// <summary>What the kernel read and what it did, at one event of each trajectory.</summary>
    private static List<(double[] Inputs, double Trap)> Decisions(PowerExperiment experiment)
    {
        const int Event = 5;
        using var run = new Trajectories(experiment.Apparatus, experiment.Protocol, noise: 1);
        run.Advance();
        double Reading(Input input, int lane) =>
            (input.Sensor == Sensor.Position ? run.X(Event - input.Age)
                : input.Sensor == Sensor.Velocity ? run.V(Event - input.Age) : run.Trap(Event - input.Age))[lane];
        return [.. Enumerable.Range(0, Trajectories.Lanes)
            .Select(lane => (experiment.Shape.Inputs.Select(input => Reading(input, lane)).ToArray(), run.Trap(Event + 1)[lane]))];
    }
}
