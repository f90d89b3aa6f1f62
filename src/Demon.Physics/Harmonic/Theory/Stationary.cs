namespace Demon.Physics.Harmonic.Theory;

/// <summary>Fixed points of the two recursions of linear-quadratic control, found by doubling the horizon.</summary>
internal static class Stationary
{
    // A filter's memory can be 1e14 events, at Q = 1e8 and the shortest interval.
    private const int Doublings = 60;

    /// <summary>Solves P = H + F (P⁻¹ + G)⁻¹ Fᵀ by the structure-preserving doubling of Chu, Fan, Lin and Wang (2004).</summary>
    public static Matrix Riccati(Matrix f, Matrix g, Matrix h)
    {
        var identity = Matrix.Identity(f.Rows);
        for (int k = 0; k < Doublings && Remembers(f); k++)
        {
            Matrix w = (identity + h * g).Inverse;
            g += f.Transposed.Around(g * w);
            h += f.Around(w * h);
            f = f * w * f;
        }

        return h;
    }

    /// <summary>Solves P = noise + F P Fᵀ: the steady covariance of s′ = F s + a kick.</summary>
    public static Matrix Lyapunov(Matrix f, Matrix noise)
    {
        Matrix covariance = noise;
        for (int k = 0; k < Doublings && Remembers(f); k++)
        {
            covariance += f.Around(covariance);
            f *= f;
        }

        return covariance;
    }

    /// <summary>Once the power of F has underflowed to zero, further doublings change nothing.</summary>
    private static bool Remembers(Matrix f) => Array.Exists(f.Entries, entry => entry != 0);
}
