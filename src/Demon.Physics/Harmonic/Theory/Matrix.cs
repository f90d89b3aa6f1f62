using System.Numerics;
using System.Runtime.CompilerServices;

namespace Demon.Physics.Harmonic.Theory;

/// <summary>
/// A small matrix of any size. A vector is a matrix of one row or one column. Every sum runs in the order of its index and rounds each
/// term, so all machines give the same bits, which a linear algebra library with native providers does not promise.
/// </summary>
internal sealed class Matrix(int rows, int columns, params double[] byRow)
{
    public int Rows => rows;

    public int Columns => columns;

    public double[] Entries => byRow;

    public Matrix Transposed
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            Matrix transposed = Zero(columns, rows);
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j < columns; j++) transposed[j, i] = this[i, j];
            }

            return transposed;
        }
    }

    /// <summary>Two rows have a closed form, whose rounding the kernel of one mode depends on.</summary>
    public Matrix Inverse => rows == 2 ? Matrix2.Of(this).Inverse.ToMatrix() : InvertByElimination();

    /// <summary>The lower triangular F with F Fᵀ equal to this covariance, which may be singular.</summary>
    public Matrix Root
    {
        get
        {
            Matrix root = Zero(rows, rows);
            for (int i = 0; i < rows; i++)
            {
                for (int j = 0; j <= i; j++)
                {
                    double rest = this[i, j];
                    for (int k = 0; k < j; k++) rest -= root[i, k] * root[j, k];
                    if (j == i) root[i, i] = Math.Sqrt(Math.Max(0, rest));
                    else if (root[j, j] > 0) root[i, j] = rest / root[j, j];
                }
            }

            return root;
        }
    }

    public ref double this[int row, int column] => ref byRow[row * columns + column];

    public static Matrix operator +(Matrix a, Matrix b) => a.PlusMultiple(1, b);

    public static Matrix operator -(Matrix a, Matrix b) => a.PlusMultiple(-1, b);

    public static Matrix operator *(double k, Matrix a) => EmptySum(a.Rows, a.Columns).PlusMultiple(k, a);

    public static Matrix operator /(Matrix a, double k) => new(a.Rows, a.Columns, Array.ConvertAll(a.Entries, entry => entry / k));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Matrix operator *(Matrix a, Matrix b) => EmptySum(a.Rows, b.Columns).AddProduct(a, b);

    public static Matrix Zero(int rows, int columns) => new(rows, columns, new double[rows * columns]);

    /// <summary>Gives a row that has 1 at an index, if it reaches so far, and 0 elsewhere.</summary>
    public static Matrix Unit(int length, int index)
    {
        Matrix unit = Zero(1, length);
        if (index < length) unit[0, index] = 1;
        return unit;
    }

    /// <summary>With more columns than rows, it picks the first entries of a vector.</summary>
    public static Matrix Identity(int rows, int? columns = null)
    {
        Matrix identity = Zero(rows, columns ?? rows);
        for (int i = 0; i < rows; i++) identity[i, i] = 1;
        return identity;
    }

    public static Matrix Column(params double[] entries) => new(entries.Length, 1, entries);

    public Matrix Row(int row) => new(1, columns, byRow[(row * columns)..((row + 1) * columns)]);

    /// <summary>Copies a block into this matrix, with its first entry at the given place.</summary>
    public void Set(int row, int column, Matrix block)
    {
        for (int i = 0; i < block.Rows; i++)
            Array.Copy(block.Entries, i * block.Columns, byRow, (row + i) * columns + column, block.Columns);
    }

    /// <summary>Multiplies two vectors, whether each is a row or a column.</summary>
    public double Dot(Matrix other) => (new Matrix(1, byRow.Length, byRow) * Column(other.Entries))[0, 0];

    public Matrix Around(Matrix m) => this * m * Transposed;

    public double Form(Matrix z) => z.Dot(this * Column(z.Entries));

    /// <summary>Gives the mean of zᵀ M z from the means of z zᵀ, where M is this matrix.</summary>
    public double MeanForm(Matrix moments)
    {
        double sum = 0;
        for (int i = 0; i < rows; i++)
        {
            sum += this[i, i] * moments[i, i];
            for (int j = i + 1; j < rows; j++) sum += (this[i, j] + this[j, i]) * moments[i, j];
        }

        return sum;
    }

    /// <summary>The coefficients of det(I − M q) from q⁰ on, where M is this matrix, by the method of Faddeev and LeVerrier.</summary>
    public double[] CharacteristicPolynomial()
    {
        if (rows == 2) return [1, -Matrix2.Of(this).Trace, Matrix2.Of(this).Determinant];
        List<double> coefficients = [1];
        Matrix product = this;
        for (int k = 1; k <= rows; k++)
        {
            coefficients.Add(-product.MeanForm(Identity(rows)) / k);
            product = this * (product + coefficients[k] * Identity(rows));
        }

        return [.. coefficients];
    }

    /// <summary>Adds a × b to this matrix in place, term by term, and returns it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Matrix AddProduct(Matrix a, Matrix b)
    {
        if (a.Rows != rows || a.Columns != b.Rows || b.Columns != columns) throw new ArgumentException("The sizes do not match.");
        for (int i = 0; i < rows; i++)
        {
            for (int k = 0; k < b.Rows; k++) AddMultiple(byRow, i * columns, a[i, k], b.Entries, k * columns, columns);
        }

        return this;
    }

    /// <summary>Its entries are −0, since adding to that changes nothing, not even the sign of a zero.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Matrix EmptySum(int rows, int columns)
    {
        double[] entries = new double[rows * columns];
        foreach (ref double entry in entries.AsSpan()) entry = double.NegativeZero;
        return new(rows, columns, entries);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddMultiple(double[] sums, int to, double k, double[] terms, int from, int count)
    {
        int j = 0;
        for (; j + Vector<double>.Count <= count; j += Vector<double>.Count)
            (new Vector<double>(sums, to + j) + k * new Vector<double>(terms, from + j)).CopyTo(sums, to + j);
        for (; j < count; j++) sums[to + j] += k * terms[from + j];
    }

    /// <summary>Uses Gauss–Jordan elimination with partial pivoting, on rows that have those of the identity beside them.</summary>
    private Matrix InvertByElimination()
    {
        Matrix BesideIdentity(int i) => new(1, 2 * rows, [.. Row(i).Entries, .. Unit(rows, i).Entries]);
        Matrix[] lines = [.. Enumerable.Range(0, rows).Select(BesideIdentity)];
        for (int k = 0; k < rows; k++)
        {
            int largest = Enumerable.Range(k, rows - k).MaxBy(i => Math.Abs(lines[i][0, k]));
            Matrix pivot = lines[largest] / lines[largest][0, k];
            lines[largest] = lines[k];
            for (int i = 0; i < rows; i++) lines[i] = i == k ? pivot : lines[i] - lines[i][0, k] * pivot;
        }

        return new(rows, rows, [.. lines.SelectMany(line => line.Entries[rows..])]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Matrix PlusMultiple(double k, Matrix other)
    {
        if (other.Rows != rows || other.Columns != columns) throw new ArgumentException("The sizes do not match.");
        double[] sums = [.. byRow];
        AddMultiple(sums, 0, k, other.Entries, 0, sums.Length);
        return new(rows, columns, sums);
    }
}
