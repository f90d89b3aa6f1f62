namespace Demon.Physics.Harmonic.Theory;

/// <summary>A state of the oscillator, or coefficients that go with one. See <see cref="Matrix2"/> for why no library is used.</summary>
internal readonly record struct Column2(double X, double V)
{
    public static Column2 operator +(Column2 a, Column2 b) => new(a.X + b.X, a.V + b.V);

    public static Column2 operator -(Column2 a, Column2 b) => new(a.X - b.X, a.V - b.V);

    public static Column2 operator *(double k, Column2 a) => new(k * a.X, k * a.V);

    public static Column2 operator *(Matrix2 m, Column2 a) => new(m.M11 * a.X + m.M12 * a.V, m.M21 * a.X + m.M22 * a.V);

    /// <summary>B in s′ = A s + B x₀, where s is (x, v): what a trap at 1 does to an oscillator at rest at 0.</summary>
    public static Column2 ResponseToTrap(Propagator step) => new(1 - step.A.M11, -step.A.M21);

    public double Dot(Column2 other) => X * other.X + V * other.V;

    /// <summary>This × otherᵀ.</summary>
    public Matrix2 Outer(Column2 other) => new(X * other.X, X * other.V, V * other.X, V * other.V);

    /// <summary>Thisᵀ × m × this.</summary>
    public double Form(Matrix2 m) => Dot(m * this);
}
