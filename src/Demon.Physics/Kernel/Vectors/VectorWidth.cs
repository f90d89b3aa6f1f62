using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Demon.Physics.Harmonic;
using Demon.Physics.Kernel.Rules;
using Demon.Physics.Protocols;

namespace Demon.Physics.Kernel.Vectors;

/// <summary>One width of register. It makes each part of a kernel that is generic in an <see cref="ISimd{TSelf, T}"/>.</summary>
internal abstract class VectorWidth(Type intrinsics, Type register)
{
    public static int WidestBits
    {
        get
        {
            if (Vector512.IsHardwareAccelerated || Avx512F.IsSupported) return 512;
            return Vector256.IsHardwareAccelerated ? 256 : 128;
        }
    }

    public Type Intrinsics => intrinsics;

    /// <summary>The runtime's type of register, whose element is still open.</summary>
    public Type Register => register;

    public static VectorWidth Of(int bits) => bits switch
    {
        512 => new Width<Simd512<float>, Simd512<double>>(typeof(Vector512), typeof(Vector512<>)),
        256 => new Width<Simd256<float>, Simd256<double>>(typeof(Vector256), typeof(Vector256<>)),
        128 => new Width<Simd128<float>, Simd128<double>>(typeof(Vector128), typeof(Vector128<>)),
        _ => throw new ArgumentOutOfRangeException(nameof(bits)),
    };

    public abstract Rule CreateRule(ProtocolShape shape, Arena arena);

    public abstract GaussianFiller CreateGaussians(Arena arena, ulong key);

    public abstract Engine CreateEngine(Apparatus apparatus, ProtocolShape shape, ulong noise);

    private sealed unsafe class Width<TF, TD>(Type intrinsics, Type register) : VectorWidth(intrinsics, register)
        where TF : unmanaged, ISimd<TF, float>
        where TD : unmanaged, ISimd<TD, double>
    {
        public override Rule CreateRule(ProtocolShape shape, Arena arena) => shape.CreateRule<TF>(arena);

        public override GaussianFiller CreateGaussians(Arena arena, ulong key) => new Gaussians<TF>(arena, key).Fill;

        public override Engine CreateEngine(Apparatus apparatus, ProtocolShape shape, ulong noise) =>
            apparatus.IsOneMode ? new VectorEngine<TF, TD>(apparatus, shape, noise) : new PlantEngine<TF, TD>(apparatus, shape, noise);
    }
}
