using System.Runtime.CompilerServices;
using Demon.Physics.Kernel.Vectors;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Rules;

/// <summary>
/// One hidden layer. Two units on four registers make eight independent sums, which keep both multipliers busy. So the weights lie in pairs
/// of units, interleaved: both biases, then both first weights, and so on. An odd layer ends with a unit of zeros.
/// </summary>
internal static unsafe class Layer<TF>
    where TF : unmanaged, ISimd<TF, float>
{
    /// <summary>The numbers that a layer's weights take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static nint Length(nint fanIn, nint units) => ((units + 1) & ~1) * (fanIn + 1);

    /// <summary>Where one of a unit's weights lies. Weight 0 is the bias.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Place(int fanIn, int unit, int weight) => (unit & ~1) * (fanIn + 1) + 2 * weight + (unit & 1);

    /// <summary>Rows are <paramref name="lanes"/> long. The outputs have one row to spare.</summary>
    /// <returns>The weights of the next layer.</returns>
    [MethodImpl(Compile.Loop)]
    public static float* Apply(float* weights, nint fanIn, nint units, float* inputs, float* outputs, nint lanes, bool normed)
    {
        float* end = weights + Length(fanIn, units);
        for (nint lane = 0; lane < lanes; lane += Quad<TF>.Count)
        {
            for (float* weight = weights, output = outputs + lane; weight < end; output += 2 * lanes)
            {
                var first = Quad<TF>.Splat(weight[0]);
                var second = Quad<TF>.Splat(weight[1]);
                float* input = inputs + lane;
                float* last = weight + 2 * (fanIn + 1);
                for (weight += 2; weight < last; weight += 2, input += lanes)
                {
                    var values = Quad<TF>.Load(input);
                    first.AddProduct(Quad<TF>.Splat(weight[0]), values);
                    second.AddProduct(Quad<TF>.Splat(weight[1]), values);
                }

                if (normed)
                {
                    first.Store(output);
                    second.Store(output + lanes);
                }
                else
                {
                    Activation<TF>.Store(first, output);
                    Activation<TF>.Store(second, output + lanes);
                }
            }
        }

        if (normed) Normalise(outputs, units, lanes);
        return end;
    }

    /// <summary>Divides sums of mean 0 by their standard deviation, and activates them.</summary>
    [MethodImpl(Compile.Loop)]
    private static void Normalise(float* rows, nint units, nint lanes)
    {
        float* scales = rows + units * lanes;
        TF share = TF.Splat(1f / units);
        for (nint lane = 0; lane < lanes; lane += Quad<TF>.Count)
        {
            Quad<TF> squares = default;
            for (float* row = rows + lane; row < scales; row += lanes)
            {
                var sums = Quad<TF>.Load(row);
                squares.AddProduct(sums, sums);
            }

            TF.Store(Scale(squares.A, share), scales + lane);
            TF.Store(Scale(squares.B, share), scales + lane + TF.Count);
            TF.Store(Scale(squares.C, share), scales + lane + 2 * TF.Count);
            TF.Store(Scale(squares.D, share), scales + lane + 3 * TF.Count);
        }

        for (nint lane = 0; lane < lanes; lane += Quad<TF>.Count)
        {
            var scale = Quad<TF>.Load(scales + lane);
            for (float* row = rows + lane; row < scales; row += lanes)
            {
                Quad<TF> scaled = default;
                scaled.AddProduct(scale, Quad<TF>.Load(row));
                Activation<TF>.Store(scaled, row);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static TF Scale(TF squares, TF share) =>
        TF.Splat(1) / (TF.Sqrt(squares * share) + TF.Splat((float)NetworkShape.NormFloor));
}
