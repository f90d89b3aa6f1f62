using Demon.Physics.Harmonic.Theory;
using MathNet.Numerics.LinearAlgebra;
using Matrix = Demon.Physics.Harmonic.Theory.Matrix;

namespace Demon.Physics.Tests.Theory;

public sealed class MatrixTests
{
    public static TheoryData<int> Sizes => [1, 2, 3, 11];

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Products_inverses_and_roots_agree_with_a_library(int size)
    {
        Matrix a = Random(size, size, seed: 1);
        Matrix b = Random(size, size + 1, seed: 2);

        // Elimination cannot pass this without pivoting.
        if (size > 1) a[0, 0] = 0;
        Close(Of(a) * Of(b), a * b);
        Close(Of(a).Inverse(), a.Inverse);
        Close(Of(b).TransposeAndMultiply(Of(b)).Cholesky().Factor, (b * b.Transposed).Root);
        Assert.Equal((Of(b).Transpose() * Of(a) * Of(b)).Trace(), a.MeanForm(b * b.Transposed), 1e-12);
    }

    [Theory]
    [MemberData(nameof(Sizes))]
    public void Stationary_solutions_obey_their_equations(int size)
    {
        Matrix f = Random(size, size, seed: 3) / size;
        Matrix g = Random(size, size + 2, seed: 4).Around(Matrix.Identity(size + 2));
        Matrix h = Random(size, size + 2, seed: 5).Around(Matrix.Identity(size + 2));
        Matrix riccati = Stationary.Riccati(f, g, h);
        Close(Of(h) + Of(f) * (Of(riccati).Inverse() + Of(g)).Inverse() * Of(f).Transpose(), riccati);
        Matrix lyapunov = Stationary.Lyapunov(f, h);
        Close(Of(h) + Of(f) * Of(lyapunov) * Of(f).Transpose(), lyapunov);
    }

    private static Matrix Random(int rows, int columns, int seed)
    {
        var random = new Random(seed);
        return new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(_ => 2 * random.NextDouble() - 1)]);
    }

    private static Matrix<double> Of(Matrix m) => CreateMatrix.Dense(m.Rows, m.Columns, (i, j) => m[i, j]);

    private static void Close(Matrix<double> expected, Matrix actual) =>
        Assert.InRange((expected - Of(actual)).FrobeniusNorm(), 0, 1e-10 * expected.FrobeniusNorm());
}
