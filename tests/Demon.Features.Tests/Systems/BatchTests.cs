using Demon.Physics;
using Demon.Physics.Kernel;
using Demon.Physics.Protocols;
using Demon.Systems.Kernel;
using Demon.Systems.Kinds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Starts;

namespace Demon.Features.Tests.Systems;

/// <summary>Follows every lane with plain doubles, a potential written by hand, and the textbook form of each integrator.</summary>
public sealed class BatchTests
{
    private const int Lanes = Ensemble.Lanes;

    private static readonly PotentialTask Quartic = new(
        "k*(x - a)^2/2 + 0.1*x^4 + cos(x + a)", [new Control("k", 1, 2, 0.5, 2), new Control("a", 0, 1, -9, 0.6)])
    {
        Kind = TaskKind.Timed,
        Duration = 2,
        Steps = 12,
        Rest = 0.5,
        Success = "x > a - 0.5",
    };

    [Theory]
    [InlineData(false, 3, null)]
    [InlineData(true, 70, null)]
    [InlineData(false, 3, 0.0)]
    [InlineData(false, 4, 1.25)]
    [InlineData(true, 90, 2.0)]
    public void Every_lane_follows_its_scalar_twin(bool overdamped, int substeps, double? delay)
    {
        PotentialTask task = Quartic with
        {
            Damping = overdamped ? Damping.Overdamped : Damping.Underdamped,
            Apparatus = new() { Quality = 3, Delay = delay ?? 0, PositionNoise = delay > 0 ? 0.2 : 0, Gain = delay > 0 ? 0.9 : 1 },
        };
        string[] inputs = ["x", "t", overdamped ? "x[-1]" : "v", "a"];
        var network = new NetworkShape([], [3]) { Bias = true, Symmetric = false, LinearPath = true };
        ControlShape shape = delay is null ? ControlShape.Schedule(task, 4) : ControlShape.Feedback(task, 3, inputs, network);
        var random = new Random(1);
        double[] genomes = [.. Enumerable.Range(0, 2 * shape.ParameterCount).Select(_ => 1.2 * random.NextDouble() - 0.4)];
        var grid = new TimeGrid(substeps, 72);

        var quantities = new Quantities(new Equations(task));
        var dynamics = new Dynamics(new Columns(quantities, [quantities.Final(quantities.Equations.Margin())]), shape);
        using var noise = new RecordedNoise(dynamics.Bits);
        using var batch = TrajectoryBatch.Create(dynamics, grid, genomes, noise, CancellationToken.None);
        batch.Start();
        batch.Advance(5);
        batch.Advance(task.Steps - 5);
        batch.Finish();

        float[] starts = Starts(dynamics);
        for (int lane = 0; lane < Lanes; lane++)
        {
            var twin = new Twin(task, shape, genomes[shape.ParameterCount..], grid, new(noise.Drawn.Select(row => (double)row[lane])));
            twin.Run(starts[lane]);
            Assert.Equal(twin.X, batch.Row(1, 0)[lane], 2e-3);
            Assert.Equal(twin.Work, batch.Row(1, dynamics.ColumnRows[0])[lane], 2e-3);
            Assert.Equal(twin.X - 0.5, batch.Row(1, dynamics.ColumnRows[1])[lane], 2e-3);
        }
    }

    private static unsafe float[] Starts(Dynamics dynamics)
    {
        using var noise = new RecordedNoise(dynamics.Bits);
        float[] positions = new float[Lanes];
        fixed (float* row = positions) noise.Place(((QuadratureStart)dynamics.Start).Equilibrium, row);
        return positions;
    }

    private sealed class Twin(PotentialTask task, ControlShape shape, double[] parameters, TimeGrid grid, Queue<double> noise)
    {
        private readonly List<(double X, double V)> readings = [];
        private readonly bool overdamped = task.Damping == Damping.Overdamped;
        private readonly Apparatus sensors = task.Apparatus;
        private double[] controls = task.StartValues();
        private double v;

        public double X { get; private set; }

        public double Work { get; private set; }

        public void Run(double start)
        {
            X = start;
            v = overdamped ? 0 : noise.Dequeue();
            int oldest = shape.HasFeedback ? (int)sensors.Delay + (overdamped ? 1 : 0) : -1;
            for (int i = 0; i <= oldest; i++) Interval();
            for (int step = 0; step < task.Steps; step++)
            {
                Set(Decide(step));
                Interval();
            }

            Set(task.EndValues());
            Move(task.Rest, grid.RestSubsteps);
            Assert.Empty(noise);
        }

        private double Energy() => controls[0] * Math.Pow(X - controls[1], 2) / 2 + 0.1 * Math.Pow(X, 4) + Math.Cos(X + controls[1]);

        private double Force(double x) => -controls[0] * (x - controls[1]) - 0.4 * x * x * x + Math.Sin(x + controls[1]);

        private void Set(double[] next)
        {
            Work -= Energy();
            controls = next;
            Work += Energy();
        }

        private double[] Decide(int step)
        {
            double[] inputs = [.. shape.Inputs.Select(input => input switch
            {
                "t" => (double)step / task.Steps,
                "a" => controls[1],
                "x" => readings[^(1 + (int)sensors.Delay)].X,
                "x[-1]" => readings[^(2 + (int)sensors.Delay)].X,
                _ => readings[^(1 + (int)sensors.Delay)].V,
            })];
            double[] next = new double[2];
            shape.Network?.Step(parameters.AsSpan(shape.Coefficients), inputs, [], next);

            int knot = Math.Min(Array.FindLastIndex(shape.Knots, at => at <= step), shape.Knots.Length - 2);
            double share = (double)(step - shape.Knots[knot]) / (shape.Knots[knot + 1] - shape.Knots[knot]);
            double[][] coefficients = [.. parameters.Chunk(shape.Knots.Length)];
            for (int control = 0; control < 2; control++)
            {
                foreach ((int term, int[] factors) in shape.Terms.Index())
                {
                    double[] values = coefficients[control * shape.Terms.Length + term];
                    next[control] += factors.Aggregate(double.Lerp(values[knot], values[knot + 1], share), (product, i) =>
                        product * inputs[i]);
                }

                next[control] = task.Controls[control].Limit(next[control]);
            }

            return next;
        }

        private void Interval()
        {
            double late = sensors.Delay % 1;
            Move((1 - late) * task.Step, (int)Math.Ceiling((1 - late) * grid.Substeps));
            double Error() => sensors.PositionNoise > 0 ? sensors.PositionNoise * noise.Dequeue() : 0;
            if (shape.HasFeedback) readings.Add((sensors.Gain * (X + Error()), sensors.Gain * v));
            Move(late * task.Step, (int)Math.Ceiling(late * grid.Substeps));
        }

        private void Move(double time, int substeps)
        {
            double h = time / substeps;
            for (int i = 0; i < substeps; i++)
            {
                if (overdamped)
                {
                    double kick = Math.Sqrt(2 * h) * noise.Dequeue();
                    X += h * (Force(X) + Force(X + h * Force(X) + kick)) / 2 + kick;
                    continue;
                }

                double kept = Math.Exp(-h / sensors.Quality);
                X += h / 2 * v;
                v += h / 2 * Force(X);
                v = kept * v + Math.Sqrt(1 - kept * kept) * noise.Dequeue();
                v += h / 2 * Force(X);
                X += h / 2 * v;
            }
        }
    }
}
