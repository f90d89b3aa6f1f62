using Demon.Physics.Kernel;
using Demon.Systems;
using Demon.Systems.Kernel;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>No protocol may change a control faster than its max_rate. A step stands for its middle.</summary>
public sealed class RateLimitTests
{
    private const int Steps = 10;
    private const double Most = 0.6;
    private const double Rounding = 1e-5;

    private const string Limited = """
        task = { kind = "timed", duration = 2, steps = 10 }
        oscillator.dynamics = "overdamped"
        potential.energy = "(x - L)^2/2"
        controls.L = { start = -1, end = 2, min = -2, max = 2.5, max_rate = 3 }
        feedback.interval = 0.2
        simulation = { substeps = 1, trajectories = 64 }
        """;

    private const string Table = "protocol.parameters=[0,0,0,0,0,0,0,0,0,0]";

    [Theory]
    [InlineData("timed", "protocol.knots=5")]
    [InlineData("timed", "protocol.kind=table", Table)]
    [InlineData("timed", "protocol.inputs=[t,x]")]
    [InlineData("timed", "protocol.rules.L=a*x + b*sin(9*t)", "protocol.free.a=0", "protocol.free.b=0")]
    [InlineData("cycle", "protocol.knots=5")]
    [InlineData("cycle", "protocol.kind=table", Table)]
    [InlineData("cycle", "protocol.inputs=[t,x]", "protocol.moves=[L]")]
    [InlineData("cycle", "protocol.rules.L=a*(t - 0.5)", "protocol.free.a=0")]
    [InlineData("steady", "protocol.inputs=[x]")]
    public void Any_parameters_keep_to_the_rate_and_the_limits(string kind, params string[] protocol)
    {
        PotentialExperiment experiment = Read(Limited, [$"task.kind={kind}", .. protocol]);
        Dynamics dynamics = DynamicsOf(experiment);
        var random = new Random(1);
        List<double> changes = [];
        for (int trial = 0; trial < 30; trial++)
        {
            double[] parameters = [.. Enumerable.Range(0, experiment.ParameterCount).Select(_ => 12 * random.NextDouble() - 6)];
            foreach (double[] values in ControlsOfLanes(experiment, dynamics, parameters))
            {
                changes.AddRange(values.Zip(values.Skip(1), (before, after) => Math.Abs(after - before)));
                Assert.InRange(values.Min(), -2, 2.5);
                Assert.InRange(values.Max(), -2, 2.5);
                if (kind != "timed") continue;
                Assert.InRange(Math.Abs(values[0] + 1), 0, Most / 2 + Rounding);
                Assert.InRange(Math.Abs(values[^1] - 2), 0, Most / 2 + Rounding);
            }
        }

        Assert.Equal(Most, changes.Max(), Rounding);
    }

    [Fact]
    public void A_table_that_is_slow_enough_is_followed_and_another_is_warned_of()
    {
        double[] slow = [-0.75, -0.25, 0.25, 0, 0.5, 1, 1.5, 2, 2.5, 2.25];
        PotentialExperiment experiment = Read(Limited, "protocol.kind=table", Parameters(slow));
        Assert.Equal(slow, ControlsOfLanes(experiment, DynamicsOf(experiment), slow)[0]);
        Assert.Empty(Measure(experiment).Warnings);
        Assert.Contains("faster than max_rate", Assert.Single(Measure(Read(Limited, "protocol.kind=table", Table)).Warnings));
    }

    [Theory]
    [InlineData("protocol.knots=1", "protocol.parameters=[-2]")]
    [InlineData("protocol.rules.L=x")]
    public void The_least_rate_that_reaches_the_end_leaves_only_the_straight_line(params string[] protocol)
    {
        PotentialExperiment experiment = Read(Limited, ["controls.L.max_rate=1.5", .. protocol]);
        IEnumerable<double> line = Enumerable.Range(0, Steps).Select(step => -1 + 0.3 * (step + 0.5));
        Assert.All(
            ControlsOfLanes(experiment, DynamicsOf(experiment), experiment.Parameters!),
            values => Assert.Equal(line, values, (a, b) => Math.Abs(a - b) < Rounding));
    }

    /// <summary>Gives each lane's control in each step. A task without a deadline runs for more than two cycles.</summary>
    private static double[][] ControlsOfLanes(PotentialExperiment experiment, Dynamics dynamics, double[] parameters)
    {
        using var noise = new Sampler(key: 1, dynamics.Bits);
        using var batch = TrajectoryBatch.Create(dynamics, experiment.Grid, parameters, noise, CancellationToken.None);
        int steps = experiment.Task.Kind.HasDeadline ? Steps : 2 * Steps + 1;
        double[][] values = [.. Enumerable.Range(0, Ensemble.Lanes).Select(_ => new double[steps])];
        batch.Start();
        for (int step = 0; step < steps; step++)
        {
            batch.Advance(1);
            for (int lane = 0; lane < values.Length; lane++) values[lane][step] = batch.Control(0, 0, lane);
        }

        return values;
    }
}
