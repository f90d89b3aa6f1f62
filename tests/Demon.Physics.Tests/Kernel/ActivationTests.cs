using Demon.Physics.Kernel.Rules;
using Demon.Physics.Kernel.Vectors;

namespace Demon.Physics.Tests.Kernel;

public sealed class ActivationTests
{
    [Fact]
    public void It_is_odd_and_within_five_parts_in_100_000_of_tanh()
    {
        foreach (float x in Enumerable.Range(0, 200_000).Select(i => i * 5e-5f).Concat([1e-30f, 1e30f, float.PositiveInfinity]))
        {
            Assert.Equal(Math.Tanh(x), Tanh(x), 5e-5);
            Assert.Equal(-Tanh(x), Tanh(-x));
        }
    }

    [Fact]
    public void NaN_is_not_hidden() => Assert.Equal(float.NaN, Tanh(float.NaN));

    private static unsafe float Tanh(float x)
    {
        float* result = stackalloc float[Simd128<float>.Count];
        Simd128<float>.Store(Activation<Simd128<float>>.Tanh(Simd128<float>.Splat(x)), result);
        return result[0];
    }
}
