namespace Demon.Features.Tests.Systems;

/// <summary>Solves ordinary differential equations, such as those of the moments, far more finely than any test needs.</summary>
internal static class RungeKutta
{
    public static double[] Solve(Func<double[], double[]> slope, double[] state, double time)
    {
        int steps = (int)Math.Ceiling(time / 0.01);
        double h = time / steps;
        static double[] Plus(double[] from, double factor, double[] change) => [.. from.Zip(change, (a, b) => a + factor * b)];
        for (int step = 0; step < steps; step++)
        {
            double[] first = slope(state);
            double[] second = slope(Plus(state, h / 2, first));
            double[] third = slope(Plus(state, h / 2, second));
            double[] fourth = slope(Plus(state, h, third));
            state = Plus(Plus(Plus(Plus(state, h / 6, first), h / 3, second), h / 3, third), h / 6, fourth);
        }

        return state;
    }
}
