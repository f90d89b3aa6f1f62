using System.Globalization;
using Demon.Evolution.Optimisers;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies.Exploring;

namespace Demon.Evolution.Tests;

/// <summary>
/// A loss and its excesses. Their noise is mostly common to a round, and the rest differs from genome to genome. A final has a
/// thousand times the effort of a score, and lacks its bias.
/// </summary>
/// <param name="start">The first genome.</param>
/// <param name="model">Gives the loss and then each excess.</param>
/// <param name="constraints">One for each excess.</param>
internal sealed class ConstrainedProblem(double[] start, Func<double[], double[]> model, params Constraint[] constraints) : IProblem
{
    public const int FinalLevel = 10;

    public SearchSpace Space { get; init; } = new(start, [.. start.Select(_ => 1.0)]);

    public int MaxLevel { get; init; }

    /// <summary>From the model's numbers, the standard deviation of each in one score.</summary>
    public Func<double[], double[]> Noise { get; init; } = numbers => new double[numbers.Length];

    /// <summary>The noise that is a genome's own, as a share of the common noise.</summary>
    public double OwnShare { get; init; } = 0.1;

    /// <summary>What is added to each excess, except in a final.</summary>
    public double Bias { get; init; }

    public IStartRegions? Regions { get; set; }

    public Func<double[], double[]> Model => model;

    public Workload Scoring(int level) =>
        new(level.ToString(CultureInfo.InvariantCulture), Segments: 1, Tally.WidthWith(constraints.Length))
        {
            Cost = 1L << level,
            Constraints = constraints,
        };

    public Workload Selection(int level) => Scoring(level + 3);

    public Workload Final(int level) => Scoring(Noise(model(start)).Max() > 0 ? FinalLevel : 0);

    public Workload Validation(double[] champion) => Final(0);

    public double[] Answer(Round round) =>
        round.Evaluate(Stints.Serving(EvaluatorOf)(round.Workload.Objective));

    public Training Run(Training training, int until = int.MaxValue)
    {
        while (training.Generation < until && training.Ask() is { } round) training.Tell(Answer(round));
        return training;
    }

    /// <summary>The champion's loss and excesses, without noise.</summary>
    public double[] Solve(SearchSettings settings) => model(Run(new Training(this, settings)).Outcome!.Champion);

    private Evaluator EvaluatorOf(string level) => new(this, int.Parse(level, CultureInfo.InvariantCulture));

    private sealed class Evaluator(ConstrainedProblem problem, int level) : IEvaluator
    {
        public IStartRegions? Regions => problem.Regions;

        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            foreach ((int i, double[] genome) in genomes.ToArray().Chunk(problem.Space.Dimension).Index())
            {
                var common = new NormalStream(noise);
                var own = new NormalStream(genome.Select(BitConverter.DoubleToUInt64Bits).Aggregate(noise, NoiseKey.Derive));
                double Draw(double deviation) => deviation * (common.Next() + problem.OwnShare * own.Next()) / Math.Sqrt(1 << level);

                double[] exact = problem.Model(genome);
                double[] measured = [.. exact.Zip(problem.Noise(exact), (number, deviation) => number + Draw(deviation))];
                double[] contrasts = [.. problem.Noise(exact).Select(Draw)];
                var tally = new Tally(-measured[0], -measured[0], contrasts[0], Cost: 1 << level)
                {
                    Excesses = [.. measured.Skip(1).Select(excess => excess + (level == FinalLevel ? 0 : problem.Bias))],
                    ExcessContrasts = contrasts[1..],
                };
                tally.Write(results, i);
            }
        }
    }
}
