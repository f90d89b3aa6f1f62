using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Trap.Kinds;

namespace Demon.Trap.Scoring;

/// <summary>Where a protocol's search starts, and how far each parameter mutates. It knows scales, and nothing of the answer.</summary>
internal static class ProtocolSpace
{
    /// <summary>In units of the mutation, whose default is 0.02: a parameter of order 1 starts with steps of 0.1.</summary>
    public const double OrderOne = 5;

    public static SearchSpace Of(Apparatus apparatus, ProtocolShape shape, double[]? start, ulong seed)
    {
        var numbers = new NormalStream(NoiseKey.For(seed, Purpose.Start));
        SearchSpace random = ProtocolKindTable.Of(shape).RandomStart(shape, apparatus, numbers);

        // With every parameter at zero, a protocol of any kind holds the trap still.
        return random with { Start = start ?? random.Start, SafeStart = random.Start, Fallbacks = [new double[random.Dimension]] };
    }

    /// <summary>Small random values, since a trap that hardly moves is stable. They mutate as numbers of order 1.</summary>
    public static SearchSpace NearZero(int count, NormalStream random) =>
        new([.. Enumerable.Range(0, count).Select(_ => 0.01 * random.Next())], [.. Enumerable.Repeat(OrderOne, count)]);

    public static SearchSpace OfGains(IReadOnlyList<Input> inputs, Apparatus apparatus, NormalStream random) =>
        NearZero(inputs.Count, random) with { Scales = [.. inputs.Select(input => ScaleOfGain(input, apparatus))] };

    /// <summary>A velocity moves the oscillator by v Δt in an interval, so useful gains on it are of order 1/Δt.</summary>
    public static double ScaleOfGain(Input input, Apparatus apparatus) =>
        input.Sensor == Sensor.Velocity ? OrderOne * Math.Max(1, 1 / apparatus.Step) : OrderOne;
}
