using Demon.Feedback;
using Demon.Systems;
using Demon.Systems.Exports;
using Demon.Systems.Kernel;
using Demon.Systems.Keys;

namespace Demon.Features.Tests.Systems;

public sealed class ControlHeaderTests
{
    private const int Steps = 9;

    [CompilerTheory]
    [InlineData("double")]
    [InlineData("float")]
    public void A_header_sets_the_controls_as_the_kernel_does(string real)
    {
        PotentialExperiment[] experiments =
        [
            Tasks.Preset("erasure", $"task.steps={Steps}", "protocol.knots=4"),
            Tasks.Preset("erasure", $"task.steps={Steps}", "protocol.knots=3", "protocol.inputs=[v,t,c1,x]", "protocol.symmetric=true"),
            Tasks.Preset("parametric", "protocol.hidden=[3,2]", "controls.k.max=inf", "controls.k.min=-inf"),
        ];
        using var folder = new TemporaryFolder();
        List<string> program = ["#include <stdio.h>"];
        List<string> calls = [];
        List<double> expected = [];
        var random = new Random(1);
        foreach ((int index, PotentialExperiment untrained) in experiments.Index())
        {
            double[] parameters = [.. Enumerable.Range(0, untrained.ParameterCount).Select(_ => random.NextDouble() - 0.5)];
            PotentialExperiment experiment = untrained with { Parameters = parameters };
            folder.Write($"p{index}.h", new ControlHeader(experiment).Format($"p{index}"));
            program.Add($"#define P{index}_REAL {real}\n#include \"p{index}.h\"");
            foreach ((int step, (double[] inputs, double[] controls)) in Decisions(experiment).Index())
            {
                calls.Add($"{{ const {real} in[] = {{{string.Join(',', inputs.Append(0).Select(CSource.Real))}}}; {real} out[2];");
                calls.Add($"p{index}_controls({step}, in, out);");
                calls.Add($"for (int i = 0; i < P{index}_CONTROLS; i++) printf(\"%.9g\\n\", (double)out[i]); }}");
                expected.AddRange(controls);
            }
        }

        double[] actual = CProgram.Run(folder, [.. program, $"typedef {real} demon_real;", "int main(void) {", .. calls, "return 0; }"]);
        Assert.Equal(expected, actual, (kernel, header) => Math.Abs(kernel - header) < 1e-4);
    }

    [CompilerTheory]
    [InlineData("Жё")]
    [InlineData("λ")]
    [InlineData("位置")]
    [InlineData("demon_real")]
    public void A_control_keeps_any_name_in_a_header_that_compiles(string name)
    {
        string toml = Tasks.Drag.Replace("controls.L", $"controls.\"{name}\"").Replace("- L", $"- {name}");
        string header = new ControlHeader(Tasks.Read(toml, "task.steps=2", "protocol.parameters=[1.5,3]")).Format("lab");
        Assert.Contains($" *   {name}\n", header);

        using var folder = new TemporaryFolder();
        folder.Write("lab.h", header);
        string main = "int main(void) { double out[1]; lab_controls(1, 0, out); printf(\"%g\\n\", out[0]); return 0; }";
        Assert.Equal([3], CProgram.Run(folder, ["#include <stdio.h>", "#include \"lab.h\"", main]));
    }

    /// <summary>What one trajectory's controller read and set at each step, and after a deadline.</summary>
    private static List<(double[] Inputs, double[] Controls)> Decisions(PotentialExperiment experiment)
    {
        var dynamics = Tasks.DynamicsOf(experiment);
        using var noise = new Sampler(key: 1, dynamics.Bits);
        using var batch = TrajectoryBatch.Create(dynamics, experiment.Grid, experiment.Parameters, noise, CancellationToken.None);
        string[] controls = ControlOrder.NamesOf(experiment.Task.Controls);
        string[] rows = [.. dynamics.Layout.Names, .. dynamics.Layout.Names.Select(name => $"initial({name})")];
        double Read(string input) => controls.Contains(input)
            ? batch.Control(0, Array.IndexOf(controls, input), 0)
            : batch.Row(0, Array.IndexOf(rows, input))[0];

        List<(double[] Inputs, double[] Controls)> decisions = [];
        batch.Start();
        for (int step = 0; step < Steps; step++)
        {
            double[] inputs = [.. new ControlHeader(experiment).InputNames.Select(Read)];
            batch.Advance(1);
            decisions.Add((inputs, [.. experiment.Task.Controls.Select((_, control) => batch.Control(0, control, 0))]));
        }

        if (experiment.Task.Kind.HasDeadline) decisions.Add((decisions[0].Inputs, experiment.Task.EndValues()));
        return decisions;
    }
}
