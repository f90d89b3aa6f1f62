namespace Demon.Physics.Harmonic.Theory;

/// <summary>A <see cref="Matrix"/> of one mode, on z = (y, v). It is a value, so loops over lanes allocate nothing.</summary>
internal readonly record struct Matrix2(double M11, double M12, double M21, double M22)
{
    public static Matrix2 Identity => new(1, 0, 0, 1);

    public Matrix2 Transposed => new(M11, M21, M12, M22);

    public double Trace => M11 + M22;

    public double Determinant => M11 * M22 - M12 * M21;

    public Matrix2 Inverse => 1 / Determinant * new Matrix2(M22, -M12, -M21, M11);

    /// <inheritdoc cref="Matrix.Root"/>
    public Matrix2 Root => Of(ToMatrix().Root);

    public static Matrix2 operator +(Matrix2 a, Matrix2 b) => new(a.M11 + b.M11, a.M12 + b.M12, a.M21 + b.M21, a.M22 + b.M22);

    public static Matrix2 operator -(Matrix2 a, Matrix2 b) => a + -1 * b;

    public static Matrix2 operator *(double k, Matrix2 a) => new(k * a.M11, k * a.M12, k * a.M21, k * a.M22);

    public static Matrix2 operator *(Matrix2 a, Matrix2 b) => new(
        a.M11 * b.M11 + a.M12 * b.M21, a.M11 * b.M12 + a.M12 * b.M22, a.M21 * b.M11 + a.M22 * b.M21, a.M21 * b.M12 + a.M22 * b.M22);

    public static Matrix2 Of(Matrix m) =>
        m is { Rows: 2, Columns: 2 } ? new(m[0, 0], m[0, 1], m[1, 0], m[1, 1]) : throw new ArgumentException("This is for one mode only.");

    public Matrix ToMatrix() => new(2, 2, M11, M12, M21, M22);

    public Matrix2 Around(Matrix2 m) => this * m * Transposed;

    /// <summary>The sum of zᵀ M z over some z, from the sums of y², y v and v².</summary>
    public double Form(double yy, double yv, double vv) => M11 * yy + (M12 + M21) * yv + M22 * vv;
}
