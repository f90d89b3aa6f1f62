using System.Text.Json;
using CsCheck;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Protocols;
using Demon.Trap;
using Demon.Trap.Kinds;
using Demon.Trap.Scoring;

namespace Demon.Features.Tests.Trap;

public sealed class PowerJobTests
{
    private static readonly PowerJob Plain =
        new(new Apparatus(), new LinearShape([Input.V]), new MeasurementPlan(1, 0, 2), Fitness: null, double.PositiveInfinity);

    private static readonly ProtocolShape[] Shapes =
    [
        new LinearShape([Input.V, new Input(Sensor.Trap, 16)]),
        new ThresholdShape(),
        new FilterShape([Input.V], Sections: 2),
        new NetworkShape([Input.X, Input.Trap], [3, 1024]) { Bias = true, Symmetric = false },
        new NetworkShape([Input.X], []) { LayerNorm = true, LinearPath = true },
        new TableShape([Input.X, Input.V], [[-1, 0.1, 1e30], [1.0 / 3, 2]]),
        KalmanShape.For([Input.X], new Apparatus { Delay = 1.5, PositionNoise = 0.1 }),
    ];

    [Fact]
    public void Every_kind_of_shape_and_every_field_survives_the_round_trip()
    {
        var apparatus = new Apparatus
        {
            Quality = 1e5 / 3,
            Interval = 0.1 + 0.2,
            Delay = 3.5,
            PositionNoise = 1e-7,
            VelocityNoise = 0.3,
            Travel = 2,
            Gain = -0.9,
            EulerSubsteps = 1_000_000_000,
        };
        foreach (ProtocolShape shape in Shapes)
        {
            var plan = new MeasurementPlan(7, (1L << 53) + 1, 1_000_000_000_000);
            PowerJob job = Plain with { Apparatus = apparatus, Shape = shape, Plan = plan, Fitness = Fitness.Work, Excursion = 0.7 };
            PowerJob received = RoundTrip(job);
            Assert.IsType(shape.GetType(), received.Shape);
            Assert.Equal(shape.Inputs, received.Shape.Inputs);
            Assert.Equivalent(shape, received.Shape, strict: true);
            Assert.Equal(job, received with { Shape = shape });
        }
    }

    [Fact]
    public void Every_kind_has_a_shape_here() =>
        Assert.Equal(ProtocolKindTable.All.ToHashSet(), Shapes.Select(ProtocolKindTable.Of).ToHashSet());

    [Fact]
    public void Infinities_and_a_missing_fitness_survive() => Assert.Equal(Plain, RoundTrip(Plain) with { Shape = Plain.Shape });

    [Fact]
    public void Every_bit_of_a_number_survives()
    {
        static bool Survives(double number)
        {
            var table = (TableShape)RoundTrip(Plain with { Shape = new TableShape([Input.X], [[number]]) }).Shape;
            return BitConverter.DoubleToInt64Bits(table.Axes[0][0]) == BitConverter.DoubleToInt64Bits(number);
        }

        Assert.All([-0.0, double.Epsilon, double.MaxValue], number => Assert.True(Survives(number)));
        Gen.Long.Select(BitConverter.Int64BitsToDouble).Where(double.IsFinite).Check(200, number => Assert.True(Survives(number)));
    }

    [Fact]
    public void An_unknown_kind_is_refused()
    {
        string text = Plain.ToWorkload().Objective.Replace("linear", "quadratic", StringComparison.Ordinal);
        Assert.Throws<JsonException>(() => PowerJob.Parse(text));
    }

    private static PowerJob RoundTrip(PowerJob job)
    {
        Assert.True(PowerScenario.Instance.TryGetJob(job.ToWorkload().Objective, out string? text));
        return PowerJob.Parse(text);
    }
}
