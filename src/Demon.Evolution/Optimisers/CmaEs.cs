using System.Buffers;
using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Optimisers;

/// <summary>
/// CMA-ES with negative weights. Numbers in brackets are the equations of Hansen, "The CMA Evolution Strategy: A Tutorial",
/// arXiv:1604.00772.
/// <para>
/// Point 0 of a population is the mean itself: it is scored for the record and takes no part in the update. The others come in mirrored
/// pairs, mean ± mutation. A pair's mutation depends only on the distribution, the key, the generation and the number of the pair, so
/// no population is kept, and any part of one can be bred alone.
/// </para>
/// </summary>
internal sealed class CmaEs(int n, SearchSettings settings, ulong key) : IOptimiser
{
    // Under noise the mean jitters about the optimum, so its running averages, over this many generations, are finalists too.
    private static readonly int[] AveragingTimes = [4, 16, 64];

    // Refactoring is the dear part, and waits until this share of the covariance is new.
    private const double MostStaleness = 0.02;

    // The update draws mutations again in pieces of about this many numbers, which stay in the processor's cache.
    private const int PieceLength = 1 << 16;

    private readonly Covariance covariance = Covariance.Identity(n, settings.FullCovariance);
    private readonly double[] mean = new double[n];
    private readonly double[] stepPath = new double[n];
    private readonly double[] covariancePath = new double[n];
    private readonly double[] averages = new double[AveragingTimes.Length * n];
    private CmaEsConstants? constants;
    private double sigma = settings.Mutation;
    private int generation;

    // The share of the covariance that has been learnt since it was last refactored.
    private double staleness;

    public double Mutation => sigma;

    public bool HasLongAverage => true;

    /// <summary>(38) to (40).</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Breed(int first, Span<double> points)
    {
        double[] normal = new double[n];
        double[] mutation = new double[n];
        int drawn = -1;
        for (int i = 0; i < points.Length / n; i++)
        {
            int index = first + i;
            Span<double> point = points.Slice(i * n, n);
            mean.CopyTo(point);
            if (index == 0) continue;
            if (PairOf(index) != drawn)
            {
                drawn = PairOf(index);
                Draw(drawn, normal);
                Shape(normal, mutation);
            }

            Arithmetic.AddScaled(point, SignOf(index), mutation);
        }
    }

    public void Tell(Ranking ranking)
    {
        int[] mutants = Array.FindAll(ranking.Order, index => index != 0);
        bool meanSurvived = Array.IndexOf(ranking.Order, 0) < ranking.Finite;
        int survivors = meanSurvived ? ranking.Finite - 1 : ranking.Finite;
        if (survivors > 0) Update(mutants, survivors);
        else if (meanSurvived) sigma /= IOptimiser.Widening;
        else sigma *= IOptimiser.Widening;
        sigma = IOptimiser.Bound(sigma);

        generation++;
        for (int k = 0; k < AveragingTimes.Length; k++)
        {
            int time = Math.Min(AveragingTimes[k], generation);
            for (int i = 0; i < n; i++) averages[k * n + i] += (mean[i] - averages[k * n + i]) / time;
        }
    }

    public double[] Finalists() => [.. mean, .. averages];

    public void Shape(ReadOnlySpan<double> normal, Span<double> mutation)
    {
        covariance.Colour(normal, mutation);
        Arithmetic.Scale(mutation, sigma);
    }

    public void Assume(MutationShape shape) => (covariance as FullCovariance)?.Assume(shape);

    public void Limit(double mutation) => sigma = Math.Min(sigma, mutation);

    public void Save(BinaryWriter writer)
    {
        writer.Write(generation);
        writer.Write(sigma);
        writer.Write(staleness);
        covariance.Save(writer);
        writer.WriteNumbers(stepPath);
        writer.WriteNumbers(covariancePath);
        writer.WriteNumbers(averages);
        writer.WriteNumbers(mean);
    }

    public void Load(BinaryReader reader, int version)
    {
        generation = reader.ReadInt32();
        sigma = reader.ReadDouble();
        staleness = reader.ReadDouble();
        covariance.Load(reader, version);
        reader.ReadNumbers(stepPath);
        reader.ReadNumbers(covariancePath);
        reader.ReadNumbers(averages);

        // Version 1 has the whole population here, and its first point is the mean.
        double[] points = new double[version == 1 ? settings.Population * n : n];
        reader.ReadNumbers(points);
        points.AsSpan(0, n).CopyTo(mean);
    }

    public void WriteRecipe(BinaryWriter writer)
    {
        writer.Write(generation);
        writer.Write(sigma);
        writer.WriteNumbers(mean);
        covariance.WriteFactor(writer);
    }

    public void ReadRecipe(BinaryReader reader)
    {
        generation = reader.ReadInt32();
        sigma = reader.ReadDouble();
        reader.ReadNumbers(mean);
        covariance.ReadFactor(reader);
    }

    private static int PairOf(int point) => (point - 1) / 2;

    private static int SignOf(int point) => point % 2 == 0 ? -1 : 1;

    /// <summary>path ← (1 − rate) path + √(rate (2 − rate)) step, which keeps a path of standard normal steps standard normal.</summary>
    private static void Extend(double[] path, double rate, double stepWeight, ReadOnlySpan<double> step)
    {
        Arithmetic.Scale(path, 1 - rate);
        Arithmetic.AddScaled(path, stepWeight * Math.Sqrt(rate * (2 - rate)), step);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Draw(int pair, Span<double> normal)
    {
        var random = new NormalStream(NoiseKey.Derive(NoiseKey.Derive(key, (ulong)generation), (ulong)pair));
        for (int i = 0; i < n; i++) normal[i] = random.Next();
    }

    /// <param name="mutants">From best to worst.</param>
    /// <param name="survivors">How many of them had a finite score.</param>
    private void Update(int[] mutants, int survivors)
    {
        // A mutant that diverged is never a parent.
        int ranked = Math.Min(mutants.Length, 2 * survivors);
        if (constants?.Weights.Length != ranked) constants = new CmaEsConstants(n, ranked, covariance.DegreesOfFreedom);

        double[] normalStep = new double[n];
        double spread = Recombine(mutants, constants, normalStep);
        double[] step = new double[n];
        covariance.Colour(normalStep, step);
        Arithmetic.AddScaled(mean, sigma, step); // (42)

        // (43). The excess is the path's length over that of a random walk.
        Extend(stepPath, constants.StepPathRate, 1 / spread, normalStep);
        double randomWalk = Math.Sqrt(n) * (1 - 1 / (4.0 * n) + 1 / (21.0 * n * n));
        double excess = Math.Sqrt(Arithmetic.SquaredLength(stepPath)) / randomWalk;
        sigma *= Arithmetic.Exp(Math.Min(1, constants.StepPathRate / constants.StepDamping * (excess - 1))); // (44)
        sigma *= constants.StepBias;

        // (45). While the path is far too long, σ grows and C must not.
        bool stalled = excess >= 1.4 + 2.0 / (n + 1);
        Extend(covariancePath, constants.CovariancePathRate, stalled ? 0 : 1 / spread, step);
        LearnFromPath(constants.RankOneRate);

        staleness += constants.RankOneRate + constants.RankMuRate;
        if (staleness >= MostStaleness) Refactor();
    }

    /// <summary>Adds up the parents' mutations, (41), and gives the covariance the rank-μ term of (47).</summary>
    /// <returns>The standard deviation of the step's elements under a random ranking. Without mirroring it is 1/√μ_eff.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Recombine(int[] mutants, CmaEsConstants constants, Span<double> normalStep)
    {
        // Both points of a pair have the same outer product, so their weights are added and the mutation is drawn once.
        var pairs = new PairWeights[PairOf(mutants.Length) + 1];
        for (int rank = 0; rank < constants.Weights.Length; rank++)
        {
            double weight = constants.Weights[rank];
            ref PairWeights pair = ref pairs[PairOf(mutants[rank])];
            pair.Step += SignOf(mutants[rank]) * Math.Max(weight, 0);
            pair.Positive += Math.Max(weight, 0);
            pair.Negative += Math.Min(weight, 0);
        }

        double variance = 0;
        foreach (PairWeights pair in pairs) variance += pair.Step * pair.Step;
        int[] weighted = [.. Enumerable.Range(0, pairs.Length).Where(index => pairs[index].Positive != 0 || pairs[index].Negative != 0)];
        foreach (int[] piece in weighted.Chunk(Math.Max(1, PieceLength / n))) Learn(piece, pairs, constants.RankMuRate, normalStep);
        return Math.Sqrt(variance);
    }

    /// <summary>Adds the pairs with these numbers to the step and to the covariance, in their order on any number of threads.</summary>
    private void Learn(int[] piece, PairWeights[] pairs, double rankMuRate, Span<double> normalStep)
    {
        double[] normals = ArrayPool<double>.Shared.Rent(piece.Length * n);
        var terms = new CovarianceTerm[piece.Length];
        Loops.For(piece.Length, genes: piece.Length * n, k =>
        {
            Span<double> normal = normals.AsSpan(k * n, n);
            Draw(piece[k], normal);

            // (46): a bad mutation counts by its direction alone, since a long one is likelier to be bad.
            PairWeights pair = pairs[piece[k]];
            double weight = pair.Positive + pair.Negative * n / Arithmetic.SquaredLength(normal);
            terms[k] = new CovarianceTerm(Outer: rankMuRate * weight, Identity: -rankMuRate * (pair.Positive + pair.Negative));
        });
        for (int k = 0; k < piece.Length; k++) Arithmetic.AddScaled(normalStep, pairs[piece[k]].Step, normals.AsSpan(k * n, n));
        covariance.Add(terms, normals);
        ArrayPool<double>.Shared.Return(normals);
    }

    /// <summary>The rank-one term of (47).</summary>
    private void LearnFromPath(double rate)
    {
        double[] normalPath = [.. covariancePath];
        covariance.Whiten(normalPath);

        // Once C is singular to double precision, rounding can make the whitened path any length at all.
        if (!(Arithmetic.SquaredLength(normalPath) < 1e4 * n))
        {
            Array.Clear(covariancePath);
            return;
        }

        covariance.Add([new CovarianceTerm(Outer: rate, Identity: -rate)], normalPath);
    }

    /// <summary>C keeps only its shape, and hands its size to σ.</summary>
    private void Refactor()
    {
        // A random change of shape shrinks C's volume, though it leaves the mean variance alone. Under noise that would add up until
        // the search stalled, so σ makes it good: ln det (I + Δ) ≈ tr Δ − ½ tr Δ², and σ goes with the 2n-th root of the determinant.
        double lostVolume = Arithmetic.Exp(covariance.ChangeOfShape() / 4);
        double size = covariance.Refactor();
        sigma *= size * lostVolume;
        Arithmetic.Scale(covariancePath, 1 / size);
        staleness = 0;
    }

    /// <summary>A mirrored pair's weight in the step, and the sums of its points' positive and negative weights.</summary>
    private record struct PairWeights(double Step, double Positive, double Negative);
}
