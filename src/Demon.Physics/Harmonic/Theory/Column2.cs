namespace Demon.Physics.Harmonic.Theory;

/// <summary>A state of one mode, or coefficients that go with one. It is a value, like <see cref="Matrix2"/>.</summary>
internal readonly record struct Column2(double X, double V)
{
    public static Column2 operator +(Column2 a, Column2 b) => new(a.X + b.X, a.V + b.V);

    public static Column2 operator -(Column2 a, Column2 b) => new(a.X - b.X, a.V - b.V);

    public static Column2 operator *(double k, Column2 a) => new(k * a.X, k * a.V);

    public static Column2 operator *(Matrix2 m, Column2 a) => new(m.M11 * a.X + m.M12 * a.V, m.M21 * a.X + m.M22 * a.V);

    public static Column2 Of(Matrix vector) =>
        vector.Entries is [var x, var v] ? new(x, v) : throw new ArgumentException("This is for one mode only.");

    public double Dot(Column2 other) => X * other.X + V * other.V;

    public double Form(Matrix2 m) => Dot(m * this);
}
