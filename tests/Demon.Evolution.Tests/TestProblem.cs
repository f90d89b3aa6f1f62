using System.Globalization;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies.Exploring;

namespace Demon.Evolution.Tests;

/// <summary>
/// A standard function to minimise, with noise of its own for each genome, which halves in variance at each level of effort.
/// </summary>
internal sealed class TestProblem(Func<double[], double> loss, int dimension, double noise = 0) : IProblem
{
    public SearchSpace Space { get; init; } = new([.. Enumerable.Repeat(-1.0, dimension)], [.. Enumerable.Repeat(1.0, dimension)]);

    public bool IsNoisy { get; init; } = true;

    public int MaxLevel { get; init; }

    public IStartRegions? Regions { get; init; }

    /// <summary>The genomes that fail their validation.</summary>
    public Predicate<double[]> Fails { get; init; } = _ => false;

    public static double Sphere(double[] x) => x.Sum(xi => xi * xi);

    /// <summary>Curvatures from 1 to 1e6.</summary>
    public static double Ellipsoid(double[] x) => x.Select((xi, i) => Math.Pow(1e6, i / (x.Length - 1.0)) * xi * xi).Sum();

    public static double Rosenbrock(double[] x) => x.Zip(x.Skip(1), (a, b) => 100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a)).Sum();

    public Workload Scoring(int level) => new(level.ToString(CultureInfo.InvariantCulture), 1, Tally.Width) { Cost = 1L << level };

    public Workload Selection(int level) => Scoring(IsNoisy ? level + 6 : 0);

    public Workload Validation(double[] champion) => Scoring(0);

    public bool Survived(double[] champion, double[] validation) => !Fails(champion);

    /// <summary>Answers any round, also one of whole stints.</summary>
    public double[] Answer(Round round) =>
        round.Evaluate(Stints.Serving(objective => new Evaluator(this, loss, noise, objective))(round.Workload.Objective));

    /// <summary>Goes on to the end, or until this many generations are done.</summary>
    public Training Run(Training training, int until = int.MaxValue)
    {
        while (training.Generation < until && training.Ask() is { } round) training.Tell(Answer(round));
        return training;
    }

    /// <summary>The champion's loss, without noise.</summary>
    public double Minimise(SearchSettings settings) => loss(Run(new Training(this, settings)).Outcome!.Champion);

    private sealed class Evaluator(TestProblem problem, Func<double[], double> loss, double noiseAtLevelZero, string level) : IEvaluator
    {
        public IStartRegions? Regions => problem.Regions;

        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            double effort = Math.Pow(2, int.Parse(level, CultureInfo.InvariantCulture));
            double deviation = noiseAtLevelZero / Math.Sqrt(effort);
            var random = new NormalStream(noise);
            foreach ((int i, double[] genome) in genomes.ToArray().Chunk(problem.Space.Dimension).Index())
            {
                double score = deviation * random.Next() - loss(genome);
                new Tally(score, score, deviation * random.Next(), effort).Write(results, i);
            }
        }
    }
}
