using Demon.Evolution;

namespace Demon.Benchmarks.Search;

/// <summary>
/// CMA-ES against pycma 4.4.0: evaluations to reach 1e-8, the median of five seeds. pycma's figures were recorded once, with the same
/// starts and populations but other rotations. So were those of the package cmaes 0.9.1, by <c>cmaes-peer.py</c>, for the large
/// populations at which pycma has no figure. No figure depends on the machine. The argument <c>hard</c> runs the hard cases alone.
/// </summary>
internal static class OptimiserBenchmark
{
    private const int MostEvaluations = 2_000_000;

    private static readonly (string Name, TestFunction Function, int Population, double Peer)[] AgainstPycma =
    [
        ("sphere", TestFunction.Sphere(10), 10, 1533),
        ("ellipsoid", TestFunction.Ellipsoid(10), 10, 4152),
        ("Rosenbrock", TestFunction.Rosenbrock(10), 10, 5045),
        ("discus", TestFunction.Discus(10), 10, 3038),
        ("cigar", TestFunction.Cigar(10), 10, 3868),
        ("sphere", TestFunction.Sphere(40), 15, 5260),
        ("ellipsoid", TestFunction.Ellipsoid(40), 15, 48_228),
        ("Rosenbrock", TestFunction.Rosenbrock(40), 15, 60_683),
        ("discus", TestFunction.Discus(40), 15, 20_613),
        ("cigar", TestFunction.Cigar(40), 15, 16_166),
        ("sphere", TestFunction.Sphere(10), 50, 4118),
        ("ellipsoid", TestFunction.Ellipsoid(10), 50, 7132),
        ("Rosenbrock", TestFunction.Rosenbrock(10), 50, 10_754),
        ("discus", TestFunction.Discus(10), 50, 5967),
        ("cigar", TestFunction.Cigar(10), 50, 8634),
        ("sphere", TestFunction.Sphere(40), 50, 11_744),
        ("ellipsoid", TestFunction.Ellipsoid(40), 50, 55_212),
        ("Rosenbrock", TestFunction.Rosenbrock(40), 50, 95_836),
        ("discus", TestFunction.Discus(40), 50, 25_918),
        ("cigar", TestFunction.Cigar(40), 50, 31_973),
        ("sphere", TestFunction.Sphere(10), 200, 11_668),
        ("sphere", TestFunction.Sphere(10), 1000, 32_213),
    ];

    private static readonly (string Name, TestFunction Function, int Population, double Peer)[] AgainstCmaes =
    [
        ("sphere", TestFunction.Sphere(10), 100, 7509),
        ("ellipsoid", TestFunction.Ellipsoid(10), 100, 11_833),
        ("Rosenbrock", TestFunction.Rosenbrock(10), 100, 17_403),
        ("discus", TestFunction.Discus(10), 100, 10_243),
        ("cigar", TestFunction.Cigar(10), 100, 12_957),
        ("sphere", TestFunction.Sphere(10), 200, 11_371),
        ("ellipsoid", TestFunction.Ellipsoid(10), 200, 16_913),
        ("Rosenbrock", TestFunction.Rosenbrock(10), 200, 27_260),
        ("discus", TestFunction.Discus(10), 200, 14_264),
        ("cigar", TestFunction.Cigar(10), 200, 18_765),
        ("sphere", TestFunction.Sphere(10), 1000, 32_100),
        ("ellipsoid", TestFunction.Ellipsoid(10), 1000, 45_470),
        ("Rosenbrock", TestFunction.Rosenbrock(10), 1000, 81_163),
        ("discus", TestFunction.Discus(10), 1000, 39_129),
        ("cigar", TestFunction.Cigar(10), 1000, 50_154),
        ("sphere", TestFunction.Sphere(40), 200, 42_271),
        ("ellipsoid", TestFunction.Ellipsoid(40), 200, 100_548),
        ("Rosenbrock", TestFunction.Rosenbrock(40), 200, 247_494),
        ("discus", TestFunction.Discus(40), 200, 60_761),
        ("cigar", TestFunction.Cigar(40), 200, 92_212),
        ("sphere", TestFunction.Sphere(40), 1000, 210_161),
        ("ellipsoid", TestFunction.Ellipsoid(40), 1000, 303_050),
        ("Rosenbrock", TestFunction.Rosenbrock(40), 1000, 833_292),
        ("discus", TestFunction.Discus(40), 1000, 235_364),
        ("cigar", TestFunction.Cigar(40), 1000, 337_756),
    ];

    private static readonly SearchSettings Small = new() { Population = 10, Generations = 20_000 };

    private static readonly (string Name, TestFunction Function, SearchSettings Settings, string Pycma)[] HardCases =
    [
        ("Rastrigin 10, a budget of 200,000", TestFunction.Rastrigin(10), new() { Budget = 200_000 }, "86,879 with restarts"),
        ("Rosenbrock 20, a budget of 40,000", TestFunction.Rosenbrock(20), new() { Budget = 40_000 }, "not run"),
        ("Sphere 10, 1e8 away, mutation 0.02", TestFunction.Sphere(10) with { Start = 1e8, Mutation = 0.02 }, Small, "6,042"),
        ("Ellipsoid 10 of condition 1e20", TestFunction.Ellipsoid(10, 1e20), Small, "18,264"),
        ("Sphere 40 in a box, half its optimum on it", TestFunction.BoxedSphere(40), Small with { Population = 15 }, "13,375 in a box"),
        ("Cigar 301, full covariance", TestFunction.LargeCigar(301), Small with { Population = 21, FullCovariance = true }, "not run"),
    ];

    public static Task RunAsync(string[] arguments)
    {
        if (arguments is not ["hard"])
        {
            Compare("pycma", AgainstPycma);
            Compare("cmaes", AgainstCmaes);
        }

        TestFunction noisy = TestFunction.Sphere(10) with { Noise = 1 };
        foreach (int population in (int[])[10, 50])
        {
            var settings = new SearchSettings { Population = population, Generations = 20_000 / population };
            double loss = Median(seed => noisy.FinalLoss(settings with { Seed = seed }), seeds: 101);
            Console.WriteLine($"Sphere with unit noise, population {population}, 101 seeds: {loss:0.000} after 20,000 (pycma 0.091)");
        }

        foreach (long budget in (long[])[20_000, 200_000])
        {
            double loss = Median(seed => noisy.FinalLoss(new SearchSettings { Budget = budget, Seed = seed }), seeds: 101);
            Console.WriteLine($"The same with nothing set but a budget of {budget:N0}: {loss:0.000}");
        }

        foreach ((string name, TestFunction function, SearchSettings settings, string pycma) in HardCases)
        {
            IEnumerable<int> seeds = Enumerable.Range(1, function.Dimension > 100 ? 1 : 5);
            double[] counts = [.. seeds.Select(seed => function.EvaluationsToSolve(settings with { Seed = (ulong)seed }))];
            Console.WriteLine($"{name,-44} {string.Join(", ", counts.Order().Select(count => $"{count:N0}"))} (pycma {pycma})");
        }

        TestFunction rastrigin = TestFunction.Rastrigin(10);
        int solved = Enumerable.Range(1, 100)
            .Count(seed => double.IsFinite(rastrigin.EvaluationsToSolve(new SearchSettings { Budget = 200_000, Seed = (ulong)seed })));
        Console.WriteLine($"Rastrigin 10 is solved within the budget on {solved} of 100 seeds");
        return Task.CompletedTask;
    }

    private static void Compare(string peerName, (string Name, TestFunction Function, int Population, double Peer)[] cases)
    {
        Console.WriteLine($"Against {peerName}");
        List<double> ratios = [];
        foreach ((string name, TestFunction function, int population, double peer) in cases)
        {
            var settings = new SearchSettings { Population = population, Generations = MostEvaluations / population };
            double ours = Median(seed => function.EvaluationsToSolve(settings with { Seed = seed }));
            ratios.Add(ours / peer);
            string compared = $"{ours,8:N0} against {peer,7:N0}, {ours / peer:0.00}";
            Console.WriteLine($"{name,-12}{function.Dimension,3} parameters, population {population,4}: {compared}");
        }

        double geometricMean = Math.Exp(ratios.Average(Math.Log));
        Console.WriteLine($"Geometric mean {geometricMean:0.00} (target 1 or less); largest {ratios.Max():0.00} (target 1.2 or less)");
    }

    private static double Median(Func<ulong, double> ofSeed, int seeds = 5) =>
        Enumerable.Range(1, seeds).Select(seed => ofSeed((ulong)seed)).Order().ElementAt(seeds / 2);
}
