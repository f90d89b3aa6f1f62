using Demon.Evolution.Rounds;

namespace Demon.Evolution.Tests;

/// <summary>Constrained problems whose optima follow from Lagrange's conditions.</summary>
internal static class ConstrainedExamples
{
    public static Constraint AtMostZero { get; } = new(IsEquation: false, Tolerance: 0);

    /// <summary>With x₀, x₁ and x₀ + x₂ at least 2, 1 and 3, the least |x|² is 6. A fourth constraint is idle.</summary>
    public static ConstrainedProblem ThreeActive(double lossUnit = 1, double excessUnit = 1) => new(
        new double[10],
        x => [lossUnit * TestProblem.Sphere(x), excessUnit * (2 - x[0]), 1 - x[1], (3 - x[0] - x[2]) / excessUnit, x[3] - 5],
        AtMostZero, AtMostZero, AtMostZero, AtMostZero);

    /// <summary>An equation whose multiplier is 4. The least loss is 1.2, where the sum is 1.</summary>
    public static ConstrainedProblem NoisyEquation(int n) => new(
        new double[n], x => [0.2 + Sum(x) * Sum(x) + Rest(x), 0.5 * (1 - Sum(x))], new Constraint(IsEquation: true, Tolerance: 0.005))
    {
        Noise = _ => [0.03, 0.02],
        Bias = 0.01,
        MaxLevel = 3,
    };

    /// <summary>A share of failures that falls from 0.5, and may be 0.01. The least loss is 2.35, where the sum is 1.</summary>
    public static ConstrainedProblem RareFailure(int n) => new(
        new double[n],
        x => [2.1 + 0.25 * Sum(x) * Sum(x) + Rest(x), 1 / (1 + Math.Pow(99, Sum(x))) - 0.01],
        new Constraint(IsEquation: false, Tolerance: 1e-4))
    {
        Noise = numbers => [0.05, Math.Sqrt((numbers[1] + 0.01) / 1000)],
        OwnShare = 0.3,
        Bias = -0.001,
        MaxLevel = 3,
    };

    /// <summary>A gain without limit but for the constraint, which the start meets exactly. The least loss is −0.287.</summary>
    public static ConstrainedProblem EndlessGain(int n) => new(
        new double[n], x => [-0.287 * Sum(x), 0.3 * Sum(x) * (Sum(x) - 1) + Sum(x) * Sum(x) * Rest(x)], AtMostZero)
    {
        Noise = numbers => [0.03 * Math.Abs(numbers[0]) + 1e-300, 0.02 * Math.Abs(numbers[0])],
        Bias = 0.003,
        MaxLevel = 3,
    };

    private static double Sum(double[] x) => x.Sum() / Math.Sqrt(x.Length);

    /// <summary>It is 0 on a line along which the sum changes, and its curvatures span a factor of 30.</summary>
    private static double Rest(double[] x)
    {
        double mean = x.Average();
        return x.Select((xi, i) => 0.1 * Math.Pow(30, i / (x.Length - 1.0)) * Math.Pow(xi - mean - (i % 2 - 0.5) * 0.2, 2)).Sum();
    }
}
