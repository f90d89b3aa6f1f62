namespace Demon.Physics.Harmonic.Theory;

/// <summary>Fixed points of the two recursions of linear-quadratic control, found by doubling the horizon.</summary>
internal static class Stationary
{
    // A filter's memory can be 1e14 events, at Q = 1e8 and the shortest interval.
    private const int Doublings = 60;

    /// <summary>Solves P = H + F (P⁻¹ + G)⁻¹ Fᵀ by the structure-preserving doubling of Chu, Fan, Lin and Wang (2004).</summary>
    public static Matrix2 Riccati(Matrix2 f, Matrix2 g, Matrix2 h)
    {
        for (int k = 0; k < Doublings; k++)
        {
            Matrix2 w = (Matrix2.Identity + h * g).Inverse;
            g += f.Transposed.Around(g * w);
            h += f.Around(w * h);
            f = f * w * f;
        }

        return h;
    }

    /// <summary>Solves P = noise + F P Fᵀ: the steady covariance of s′ = F s + a kick.</summary>
    public static Matrix2 Lyapunov(Matrix2 f, Matrix2 noise)
    {
        Matrix2 covariance = noise;
        for (int k = 0; k < Doublings; k++)
        {
            covariance += f.Around(covariance);
            f *= f;
        }

        return covariance;
    }
}
