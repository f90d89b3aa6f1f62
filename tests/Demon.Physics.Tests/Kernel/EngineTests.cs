using CsCheck;
using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Kernel;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests.Kernel;

public sealed class EngineTests
{
    private static readonly Gen<Apparatus> Apparatuses = Gen.Select(
        Gen.OneOf(0, 0, 0.25, 1, 2.5), Gen.OneOf(0, 0, 0.05), Gen.OneOf(double.PositiveInfinity, 0.4), Gen.OneOf(1, 1, 0.8),
        Gen.OneOf(0, 20),
        (delay, noise, travel, gain, substeps) =>
            new Apparatus
            {
                Delay = delay,
                PositionNoise = noise,
                VelocityNoise = 2 * noise,
                Travel = travel,
                Gain = gain,
                EulerSubsteps = substeps,
            });

    private static readonly Gen<Input[]> Inputs =
        Gen.Select(Gen.Int[0, (int)Sensor.Trap], Gen.OneOf(0, 0, 0, 1, 3), (sensor, age) => new Input((Sensor)sensor, age)).Array[1, 4];

    private static readonly Gen<double[]> Axes =
        Gen.Int[-20, 20].ArrayUnique[2, 9].Select(points => points.Order().Select(point => point / 8.0).ToArray());

    private static readonly Gen<ProtocolShape> Shapes = Gen.Frequency<ProtocolShape>(
        (1, Gen.Const(new ThresholdShape())),
        (1, Inputs.Select(inputs => new LinearShape(inputs))),
        (2, Gen.Select(Inputs, Apparatuses, (inputs, model) => KalmanShape.For([.. inputs, Input.V], model))),
        (1, Gen.Int[1, 3].Select(sections => new FilterShape([Input.X], sections))),
        (2, Gen.Select(Inputs, Axes, Axes, (inputs, a, b) =>
            inputs.Length == 1 ? new TableShape(inputs, [a]) : new TableShape(inputs[..2], [a, b]))),
        (6, Gen.Select(Inputs, Gen.Int[1, 11].Array[0, 3], Gen.Bool.Array[4], (inputs, hidden, options) =>
            new NetworkShape(inputs, hidden)
            {
                Bias = options[0],
                LayerNorm = options[1],
                Symmetric = options[2],
                LinearPath = options[3],
            })));

    private static readonly Gen<Protocol> Protocols = Gen.Select(Shapes, Gen.Int, (shape, seed) =>
    {
        var random = new Random(seed);
        return new Protocol(shape, Enumerable.Range(0, shape.ParameterCount).Select(_ => 0.8 * (random.NextDouble() - 0.5)));
    });

    [Fact]
    public void Every_lane_follows_its_scalar_twin() => Gen.Select(Apparatuses, Protocols, Gen.ULong).Check(
        150,
        sample =>
        {
            var (apparatus, protocol, key) = sample;
            Ensemble ensemble = Simulate(apparatus, protocol, key, bits: null, out double[] state, out double[] sums);

            // Layer normalisation is steep where a layer's sums nearly agree, and a lane that passes there magnifies rounding.
            int strays = 0;
            for (int lane = 0; lane < Ensemble.Lanes; lane++)
            {
                var twin = new ScalarTwin(apparatus, protocol, key, lane);
                twin.Advance(Engine.Block);
                twin.Advance(Engine.Block);
                double[] expected = [twin.X, twin.V, twin.Trap, twin.Work];
                double[] actual = [state[lane], state[Ensemble.Lanes + lane], state[2 * Ensemble.Lanes + lane],
                    sums[(int)Moment.Work * Ensemble.Lanes + lane]];
                if (!expected.Zip(actual).All(pair => Math.Abs(pair.First - pair.Second) < 2e-3 * (1 + Math.Abs(pair.First)))) strays++;
            }

            Assert.False(ensemble.Diverged);
            Assert.InRange(strays, 0, protocol.Shape is NetworkShape { LayerNorm: true } ? 8 : 0);
        });

    [Fact]
    public void Every_width_gives_the_same_bits() => Gen.Select(Gen.OneOf(Apparatuses, Plants.Any), Protocols, Gen.ULong).Check(
        150,
        sample =>
        {
            var (apparatus, protocol, key) = sample;
            long[] Bits(int width)
            {
                Simulate(apparatus, protocol, key, width, out double[] state, out double[] sums);
                return [.. state.Concat(sums).Select(BitConverter.DoubleToInt64Bits)];
            }

            Assert.Equal(Bits(128), Bits(256));
            Assert.Equal(Bits(128), Bits(512));
        });

    [Fact]
    public void A_neighbour_that_diverges_changes_nothing()
    {
        static double[] Run(params double[] gains)
        {
            using var engine = Engine.Create(new Apparatus { Delay = 0.5 }, new LinearShape([Input.V]), noise: 1);
            Ensemble[] ensembles = Array.ConvertAll(gains, gain => engine.Start([gain]));
            engine.Run(ensembles, 100, tally: true, CancellationToken.None);
            Assert.All(ensembles[..^1], ensemble => Assert.True(ensemble.Diverged));
            return ensembles[^1].Sum(Moment.VV).ToArray();
        }

        Assert.Equal(Run(-3), Run(1e30, double.NaN, 50, -3));
    }

    [Theory]
    [InlineData(double.PositiveInfinity)]
    [InlineData(5)]
    public void The_loop_allocates_nothing(double bandwidth)
    {
        var shape = new NetworkShape([Input.V, new(Sensor.Position, 1)], [4, 3]) { Bias = true, LayerNorm = true };
        var apparatus = new Apparatus { Delay = 0.5, PositionNoise = 0.1, ActuatorBandwidth = bandwidth };
        using var engine = Engine.Create(apparatus, shape, noise: 1);
        Ensemble[] ensembles = [engine.Start(new double[shape.ParameterCount])];
        engine.Run(ensembles, 16, tally: true, CancellationToken.None);
        long before = GC.GetAllocatedBytesForCurrentThread();
        engine.Run(ensembles, 1000, tally: true, CancellationToken.None);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    private static unsafe Ensemble Simulate(Apparatus apparatus, Protocol protocol, ulong key, int? bits, out double[] state,
        out double[] sums)
    {
        using var engine = Engine.Create(apparatus, protocol.Shape, key, bits);
        Ensemble ensemble = engine.Start(protocol.Parameters);
        engine.Run([ensemble], 2 * Engine.Block, tally: true, CancellationToken.None);
        state = new Span<double>(ensemble.State, Engine.StateLength).ToArray();
        sums = [.. Enum.GetValues<Moment>().SelectMany(moment => ensemble.Sum(moment).ToArray())];
        return ensemble;
    }
}
