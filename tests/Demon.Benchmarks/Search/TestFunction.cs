using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;

namespace Demon.Benchmarks.Search;

/// <summary>A standard function to minimise, whose least value is 0, as a problem that counts its evaluations.</summary>
/// <param name="Dimension">The number of parameters.</param>
/// <param name="Loss">The function.</param>
/// <param name="Start">The start, in every coordinate.</param>
/// <param name="Mutation">The first standard deviation of the mutations.</param>
internal sealed record TestFunction(int Dimension, Func<double[], double> Loss, double Start = 3, double Mutation = 2) : IProblem
{
    private const double Solved = 1e-8;

    /// <summary>The standard deviation of the noise, which each evaluation draws for itself.</summary>
    public double Noise { get; init; }

    public Bounds? Bounds { get; init; }

    public SearchSpace Space => new([.. Enumerable.Repeat(Start, Dimension)], [.. Enumerable.Repeat(1.0, Dimension)]) { Bounds = Bounds };

    public int MaxLevel => 0;

    public static TestFunction Sphere(int n) => new(n, x => Arithmetic.SquaredLength(x));

    /// <summary>In the box from 0 to 5, with its centre at −1 in every other coordinate and at 1 in the rest.</summary>
    public static TestFunction BoxedSphere(int n)
    {
        double[] All(double value) => [.. Enumerable.Repeat(value, n)];
        static double Term(double x, int i) => i % 2 == 0 ? (x + 1) * (x + 1) - 1 : (x - 1) * (x - 1);
        return new TestFunction(n, x => x.Select(Term).Sum()) { Bounds = new Bounds(All(0), All(5), All(2)) };
    }

    public static TestFunction Ellipsoid(int n, double condition = 1e6) => Quadratic(n, i => Math.Pow(condition, i / (n - 1.0)));

    public static TestFunction Discus(int n) => Quadratic(n, i => i == 0 ? 1e6 : 1);

    public static TestFunction Cigar(int n) => Quadratic(n, i => i == 0 ? 1 : 1e6);

    /// <summary>The same from its long axis alone, in a time proportional to n where a whole rotation takes n².</summary>
    public static TestFunction LargeCigar(int n)
    {
        var random = new NormalStream(key: 1);
        double[] axis = [.. Enumerable.Range(0, n).Select(_ => random.Next())];
        Arithmetic.Scale(axis, 1 / Math.Sqrt(Dot(axis, axis)));
        return new TestFunction(n, x =>
        {
            double along = Dot(axis, x);
            double[] across = [.. x];
            Arithmetic.AddScaled(across, -along, axis);
            return along * along + 1e6 * Dot(across, across);
        });
    }

    public static TestFunction Rosenbrock(int n) =>
        new(n, x => x.Zip(x.Skip(1), (a, b) => 100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a)).Sum(), Start: 0, Mutation: 0.5);

    public static TestFunction Rastrigin(int n) => Rotated(n, (_, y) => y * y + 10 * (1 - Math.Cos(2 * Math.PI * y)));

    public Workload Scoring(int level) => new("test function", 1, Tally.Width);

    public Workload Selection(int level) => new("test function", 8, Tally.Width);

    public Workload Validation(double[] champion) => Scoring(0);

    /// <summary>Evaluations up to the first that is below 1e-8, or infinity if the search ends without one.</summary>
    public double EvaluationsToSolve(SearchSettings settings)
    {
        var training = new Training(this, (settings with { Mutation = Mutation }).LeftToBudget());
        long evaluations = 0;
        while (training.Ask() is { } round)
        {
            double[] losses = [.. round.Genomes.Chunk(Dimension).Select(Loss)];
            int solved = Array.FindIndex(losses, loss => loss < Solved);
            if (solved >= 0) return evaluations + (solved + 1L) * round.Workload.Segments;
            evaluations += (long)round.Count * round.Workload.Segments;
            training.Tell(Answer(round, losses));
        }

        return double.PositiveInfinity;
    }

    /// <summary>The champion's loss, without noise.</summary>
    public double FinalLoss(SearchSettings settings)
    {
        var training = new Training(this, (settings with { Mutation = Mutation }).LeftToBudget());
        while (training.Ask() is { } round) training.Tell(Answer(round, [.. round.Genomes.Chunk(Dimension).Select(Loss)]));
        return Loss(training.Outcome!.Champion);
    }

    private static TestFunction Quadratic(int n, Func<int, double> curvature)
    {
        double[] curvatures = [.. Enumerable.Range(0, n).Select(curvature)];
        return Rotated(n, (axis, y) => curvatures[axis] * y * y);
    }

    /// <summary>A sum of terms, each of the coordinate along one of n random orthonormal axes.</summary>
    private static TestFunction Rotated(int n, Func<int, double, double> term)
    {
        var random = new NormalStream(key: 1);
        List<double[]> axes = [];
        while (axes.Count < n)
        {
            double[] axis = [.. Enumerable.Range(0, n).Select(_ => random.Next())];
            foreach (double[] earlier in axes) Arithmetic.AddScaled(axis, -Dot(axis, earlier), earlier);
            Arithmetic.Scale(axis, 1 / Math.Sqrt(Dot(axis, axis)));
            axes.Add(axis);
        }

        return new TestFunction(n, x =>
        {
            double sum = 0;
            for (int i = 0; i < n; i++) sum += term(i, Dot(axes[i], x));
            return sum;
        });
    }

    private static double Dot(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < a.Length; i++) sum += a[i] * b[i];
        return sum;
    }

    private double[] Answer(Round round, double[] losses)
    {
        var random = new NormalStream(round.Key);
        int samples = round.Workload.Segments;
        double[] answer = new double[round.Count * Tally.Width];
        for (int i = 0; i < round.Count; i++)
        {
            double sum = Noise * Math.Sqrt(samples) * random.Next() - samples * losses[i];
            new Tally(sum, sum, Contrast: 0, Cost: samples).Write(answer, i);
        }

        return answer;
    }
}
