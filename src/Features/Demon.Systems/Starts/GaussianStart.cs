using System.Runtime.CompilerServices;
using Demon.Evolution.Optimisers;
using Demon.Physics.Formulas;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Kernel;
using Demon.Systems.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Starts;

/// <summary>
/// With linear forces the state z obeys z′ = A z + b + noise of the strength D, in equilibrium or not. Its steady state is Gaussian, with
/// the mean −A⁻¹ b and the covariance C that solves A C + C Aᵀ + D = 0.
/// </summary>
internal sealed unsafe class GaussianStart : SteadyStart
{
    private const int TypicalStates = 64;
    private const int MostDoublings = 40;

    // The sum for the covariance ends once a start has decayed to this.
    private const double Forgotten = 1e-7;

    private readonly double[] mean;
    private readonly Matrix root;

    private GaussianStart(Equations equations, double[] controls, double[] mean, Matrix covariance, double relaxationTime)
        : base(equations, controls, equations.All.Where(IsHeld))
    {
        this.mean = mean;
        root = covariance.Root;
        RelaxationTime = relaxationTime;
        var random = new NormalStream(1);
        Matrix Normal() => Matrix.Column([.. mean.Select(_ => random.Next())]);
        Typical = [.. Enumerable.Range(0, TypicalStates).Select(_ => (Matrix.Column(mean) + root * Normal()).Entries)];

        // The positions come first, so the root of their covariance is the first block of the whole root.
        double logVolume = equations.All.Sum(equation => PortableMath.Log(Math.Sqrt(Math.Tau) * root[equation.Row, equation.Row]));
        FreeEnergy = new Interpreter(equations.Energy).At(mean, controls) - logVolume;
    }

    public override IReadOnlyList<double[]> Typical { get; }

    public override double RelaxationTime { get; }

    public override double? FreeEnergy { get; }

    /// <summary>Gives null unless the system is linear and stable.</summary>
    public static GaussianStart? Find(Equations equations, double[] controls)
    {
        if (equations.All.Any(equation => equation.Flips is not null || equation.Coordinate.Period is not null)) return null;
        if (!equations.IsLinear()) return null;
        (Matrix a, Matrix b, Matrix d) = Linearised(equations, controls);
        if (Covariance(a, d) is not var (covariance, relaxationTime)) return null;
        double[] mean = (-1 * (a.Inverse * b)).Entries;
        foreach (Equation equation in equations.All) mean[equation.Row] = HeldAt(equation) ?? mean[equation.Row];
        return new GaussianStart(equations, controls, mean, covariance, relaxationTime);
    }

    [MethodImpl(Compile.Loop)]
    protected override void DrawState(Sampler noise, float* rows, int refinement, CancellationToken cancellation)
    {
        float* normal = noise.Take(mean.Length);
        for (int i = 0; i < mean.Length; i++)
        {
            Rows.Fill(rows + i * Lanes, mean[i]);
            for (int j = 0; j <= i; j++) Rows.Add(rows + i * Lanes, root[i, j], normal + j * Lanes);
        }
    }

    /// <summary>A coordinate that is held relaxes to its start without noise, so that it needs no case of its own later.</summary>
    private static (Matrix A, Matrix B, Matrix D) Linearised(Equations equations, double[] controls)
    {
        int size = equations.Layout.Rows;
        (Matrix a, Matrix b, Matrix d) = (Matrix.Zero(size, size), Matrix.Zero(size, 1), Matrix.Zero(size, size));
        double AtOrigin(Term term) => new Interpreter(term).At(new double[size], controls);
        foreach (Equation equation in equations.All)
        {
            int pushed = equation.Velocity?.Index ?? equation.Row;
            if (HeldAt(equation) is { } held)
            {
                (a[pushed, pushed], a[equation.Row, equation.Row], b[equation.Row, 0]) = (-1, -1, held);
                continue;
            }

            double inertia = equation.Mass > 0 ? equation.Mass : equation.Friction;
            foreach ((Equation other, Term stiffness) in equations.StiffnessesOf(equation))
                a[pushed, other.Row] = -AtOrigin(stiffness) / inertia;
            b[pushed, 0] = -AtOrigin(equation.Slope) / inertia;
            d[pushed, pushed] = 2 * equation.Friction * AtOrigin(equation.Temperature) / (inertia * inertia);
            if (equation.Mass > 0) (a[equation.Row, pushed], a[pushed, pushed]) = (1, -equation.Friction / equation.Mass);
        }

        return (a, b, d);
    }

    /// <summary>
    /// With G = (I − hA)⁻¹ and F = G (I + hA), the equation becomes C = F C Fᵀ + 2h G D Gᵀ for any h. Its series is summed by squaring F,
    /// which is close to exp(2hA), so the squarings also show how long the system remembers.
    /// </summary>
    private static (Matrix Covariance, double RelaxationTime)? Covariance(Matrix a, Matrix d)
    {
        static double Size(Matrix matrix) => matrix.Entries.Select(Math.Abs).Aggregate(Math.Max);
        double h = 0.1 / Size(a);
        var identity = Matrix.Identity(a.Rows);
        Matrix g = (identity - h * a).Inverse;
        Matrix f = g * (identity + h * a);
        Matrix sum = 2 * h * g.Around(d);
        double time = 2 * h;
        for (int doubling = 0; doubling < MostDoublings; doubling++, time *= 2)
        {
            if (Size(f) < Forgotten) return (sum, time / -PortableMath.Log(Math.Max(Size(f), Forgotten * Forgotten)));
            sum += f.Around(sum);
            f *= f;
        }

        return null;
    }
}
