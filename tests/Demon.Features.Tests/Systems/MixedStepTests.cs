using Demon.Physics.Kernel;
using Demon.Systems;
using Demon.Systems.Kernel;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>Tests the step of a system in which coordinates with and without mass, a switch and a period all meet.</summary>
public sealed class MixedStepTests
{
    private const int Steps = 6;
    private const int Substeps = 7;
    private const double Duration = 3;
    private const double Period = 2;

    private const string Mixed = """
        task = { kind = "timed", duration = 3, steps = 6 }
        potential.energy = "k*x^2/2 + x*sin(pi*y)/2 + s*x/4"
        controls = { k = { start = 1, end = 2 }, hot = { start = 1, end = 1, min = 0, max = 9 } }
        measure = { distance = "rate(y)", mean = "average(k*x*s)" }
        simulation.substeps = 7

        [coordinates]
        x = { mass = 2, friction = 0.7, temperature = "hot", force = "s" }
        s = { flips = "1 + s*tanh(x)/2" }
        y = { mass = 0, friction = 1.5, temperature = 0.5, force = "2*k", period = 2 }
        """;

    [Theory]
    [InlineData("protocol.kind=table", "protocol.parameters=[1,1.25,1.5,1.75,2,2.25,4,3.5,3,2.5,2,1.5]")]
    [InlineData("protocol.rules.k=1 + 1.5*t", "protocol.rules.hot=4 - time")]
    public void Every_lane_follows_its_scalar_twin(params string[] protocol)
    {
        PotentialExperiment experiment = Read(Mixed, protocol);
        Dynamics dynamics = DynamicsOf(experiment);
        using var noise = new RecordedNoise(dynamics.Bits);
        using var batch = TrajectoryBatch.Create(dynamics, experiment.Grid, experiment.Parameters, noise, CancellationToken.None);
        double At(int row, int lane) => batch.Row(0, row)[lane];

        batch.Start();
        Twin[] twins = [.. Enumerable.Range(0, Ensemble.Lanes).Select(lane =>
            new Twin { X = At(0, lane), S = At(1, lane), Y = At(2, lane), V = At(3, lane), Waiting = At(dynamics.WaitingRows[0], lane) })];
        noise.Drawn.Clear();
        batch.Advance(Steps);
        batch.Finish();

        foreach ((int lane, Twin twin) in twins.Index())
        {
            double firstY = twin.Y;
            twin.Run(new Queue<double>(noise.Drawn.Select(row => (double)row[lane])));
            double[] state = [twin.X, twin.S, twin.Y - Period * Math.Floor(twin.Y / Period), twin.V];
            double[] columns = [twin.Work, (twin.Y - firstY) / Duration, twin.Integral / Duration];
            int[] rows = [0, 1, 2, 3, .. dynamics.ColumnRows];
            Assert.Equal([.. state, .. columns], rows.Select(row => At(row, lane)), (a, b) => Math.Abs(a - b) < 2e-3);
        }

        Assert.InRange(twins.Average(twin => twin.Flips), 2, 4);
        Assert.Contains(twins, twin => twin.Y > 3 * Period);
    }

    [Fact]
    public void Half_the_step_has_a_quarter_of_the_error()
    {
        const string Cold = """
            task = { kind = "timed", duration = 2, steps = 1 }
            potential.energy = "x^4/4 + (x - y)^2 + cos(y)"
            coordinates.x = { mass = 2, friction = 0.7, temperature = 0, start = 1.5 }
            coordinates.y = { mass = 0, friction = 1.5, temperature = 0, start = -0.5, force = "x*y/4" }
            measure = { x = "final(x)", v = "final(v)", y = "final(y)" }
            simulation = { trajectories = 64, refinement = 2 }
            """;
        static double[] Slope(double x, double v, double y) =>
            [v, (-x * x * x - 2 * (x - y) - 0.7 * v) / 2, (2 * (x - y) + Math.Sin(y) + x * y / 4) / 1.5];
        double[] exact = RungeKutta.Solve(state => Slope(state[0], state[1], state[2]), [1.5, 0, -0.5], time: 2);
        IEnumerable<double> Errors(int substeps) => Measure(Read(Cold, $"simulation.substeps={substeps}")).Measured.Values
            .Zip(exact, (found, right) => found.Value!.Value - right);

        Assert.All(Errors(10).Zip(Errors(20)), errors => Assert.InRange(errors.First / errors.Second, 3.6, 4.4));
    }

    private sealed class Twin
    {
        private const double H = Duration / Steps / Substeps;

        private double k = 1;

        public double X { get; set; }

        public double S { get; set; }

        /// <summary>It is never wrapped.</summary>
        public double Y { get; set; }

        public double V { get; set; }

        public double Waiting { get; set; }

        public double Work { get; private set; }

        public double Integral { get; private set; }

        public int Flips { get; private set; }

        public void Run(Queue<double> noise)
        {
            for (int step = 0; step < Steps; step++)
            {
                SetStiffness(1 + 0.25 * step);
                for (int substep = 0; substep < Substeps; substep++) Move(hot: 4 - 0.5 * step, noise);
            }

            SetStiffness(2);
            Assert.Empty(noise);
        }

        private void SetStiffness(double next)
        {
            Work += (next - k) * X * X / 2;
            k = next;
        }

        private double ForceOnX(double y, double s) => -k * X - Math.Sin(Math.PI * y) / 2 - s / 4 + s;

        private double ForceOnY(double y) => -X * Math.PI * Math.Cos(Math.PI * y) / 2 + 2 * k;

        private double RateOfFlips() => 1 + S * Math.Tanh(X) / 2;

        private void Move(double hot, Queue<double> noise)
        {
            Integral += H / 2 * k * X * S;
            X += H / 2 * V;
            V += H / 2 * ForceOnX(Y, S) / 2;

            double kick = Math.Sqrt(2 * H * 0.5 / 1.5) * noise.Dequeue();
            double predicted = Y + H * ForceOnY(Y) / 1.5 + kick;
            Y += H * (ForceOnY(Y) + ForceOnY(predicted)) / 2 / 1.5 + kick;
            Wait(renewal: (Math.Pow(noise.Dequeue(), 2) + Math.Pow(noise.Dequeue(), 2)) / 2);

            double kept = Math.Exp(-H * 0.7 / 2);
            V = kept * V + Math.Sqrt((1 - kept * kept) * hot / 2) * noise.Dequeue();
            V += H / 2 * ForceOnX(predicted, S) / 2;
            X += H / 2 * V;
            Integral += H / 2 * k * X * S;
        }

        private void Wait(double renewal)
        {
            double timeAfterFlip = H - Waiting / RateOfFlips();
            Waiting -= H * RateOfFlips();
            if (timeAfterFlip <= 0) return;
            S = -S;
            Flips++;
            Waiting = Math.Max(0, renewal - timeAfterFlip * RateOfFlips());
        }
    }
}
