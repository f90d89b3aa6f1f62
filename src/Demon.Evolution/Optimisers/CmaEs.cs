using System.Runtime.CompilerServices;
using Demon.Evolution.Rounds;

namespace Demon.Evolution.Optimisers;

/// <summary>
/// CMA-ES with positive weights and the constants of Hansen, "The CMA Evolution Strategy: A Tutorial", arXiv:1604.00772. The first
/// genome of a population is the mean itself: it is scored for the record and takes no part in the update.
/// </summary>
internal sealed class CmaEs : IOptimiser
{
    // Under noise the mean jitters about the optimum, so its running averages, over this many generations, are finalists too.
    private static readonly int[] AveragingTimes = [4, 16, 64];

    private readonly int n;
    private readonly SearchSettings settings;
    private readonly ulong key;
    private readonly Covariance covariance;
    private readonly double[] population, stepPath, covariancePath, averages;
    private double[] weights = [];
    private double sigma, staleness;
    private int generation;

    public CmaEs(int dimension, SearchSettings settings, ulong key)
    {
        (n, this.settings, this.key) = (dimension, settings, key);
        covariance = Covariance.Identity(n);
        population = new double[settings.Population * n];
        stepPath = new double[n];
        covariancePath = new double[n];
        averages = new double[AveragingTimes.Length * n];
        sigma = settings.Mutation;
        Sample();
    }

    public double Mutation => sigma;

    private Span<double> Mean => population.AsSpan(0, n);

    public double[] Ask() => population;

    public void Tell(Ranking ranking)
    {
        generation++;
        int[] parents = new int[(settings.Population - 1) / 2];
        int found = 0;
        for (int i = 0; i < ranking.Finite && found < parents.Length; i++)
        {
            if (ranking.Order[i] != 0) parents[found++] = ranking.Order[i];
        }

        if (found > 0) Update(parents.AsSpan(0, found));
        else sigma *= ranking.Finite > 0 ? 1 / IOptimiser.Widening : IOptimiser.Widening; // A mean that alone survives was overshot.
        sigma = IOptimiser.Bound(sigma, settings);

        for (int k = 0; k < AveragingTimes.Length; k++)
        {
            int time = Math.Min(AveragingTimes[k], generation);
            for (int i = 0; i < n; i++) averages[k * n + i] += (population[i] - averages[k * n + i]) / time;
        }

        Sample();
    }

    public double[] Finalists() => [.. Mean, .. averages];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Shape(ReadOnlySpan<double> normal, Span<double> mutation)
    {
        covariance.Colour(normal, mutation);
        foreach (ref double element in mutation) element *= sigma;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(generation);
        writer.Write(sigma);
        writer.Write(staleness);
        covariance.Save(writer);
        foreach (double[] numbers in Arrays()) writer.WriteNumbers(numbers);
    }

    public void Load(BinaryReader reader, int version)
    {
        (generation, sigma, staleness) = (reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble());
        covariance.Load(reader);
        foreach (double[] numbers in Arrays()) reader.ReadNumbers(numbers);
    }

    private double[][] Arrays() => [stepPath, covariancePath, averages, population];

    private static double[] Weights(int parents)
    {
        double[] raw = new double[parents];
        double total = 0;
        for (int i = 0; i < parents; i++) total += raw[i] = Arithmetic.Log((parents + 0.5) / (i + 1));
        for (int i = 0; i < parents; i++) raw[i] /= total;
        return raw;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double SquaredLength(double[] vector)
    {
        double sum = 0;
        foreach (double element in vector) sum += element * element;
        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fade(double[] path, double rate, double gain, double[] step)
    {
        for (int i = 0; i < path.Length; i++) path[i] = (1 - rate) * path[i] + gain * step[i];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(ReadOnlySpan<int> parents)
    {
        if (weights.Length != parents.Length) weights = Weights(parents.Length);
        double mass = 1 / SquaredLength(weights);
        double stepRate = (mass + 2) / (n + mass + 5), damping = 1 + stepRate + 2 * Math.Max(0, Math.Sqrt((mass - 1) / (n + 1)) - 1);
        double pathRate = (4 + mass / n) / (n + 4 + 2 * mass / n);
        double rankOne = covariance.LearningRateFactor * 2 / ((n + 1.3) * (n + 1.3) + mass);

        // Some of the old matrix always stays, so that it keeps its full rank.
        double rankMu = Math.Min(0.9 - rankOne, covariance.LearningRateFactor * 2 * (mass - 1.75 + 1 / mass) / ((n + 2.0) * (n + 2) + mass));

        double[] step = new double[n], y = new double[n];
        covariance.Scale(1 - rankOne - rankMu);
        for (int k = 0; k < parents.Length; k++)
        {
            for (int i = 0; i < n; i++) y[i] = (population[parents[k] * n + i] - population[i]) / sigma;
            Arithmetic.AddScaled(step, weights[k], y);
            covariance.Add(rankMu * weights[k], y);
        }

        Arithmetic.AddScaled(Mean, sigma, step);
        step.CopyTo(y, 0);
        covariance.Whiten(y);
        Fade(stepPath, stepRate, Math.Sqrt(stepRate * (2 - stepRate) * mass), y);

        // The path's length against that of a random walk. While it is far too long, σ grows and C must not.
        double excess = Math.Sqrt(SquaredLength(stepPath) / n) / (1 - 1 / (4.0 * n) + 1 / (21.0 * n * n));
        Fade(covariancePath, pathRate, excess < 1.4 + 2.0 / (n + 1) ? Math.Sqrt(pathRate * (2 - pathRate) * mass) : 0, step);
        covariance.Add(rankOne, covariancePath);
        sigma *= Arithmetic.Exp(Math.Min(1, stepRate / damping * (excess - 1)));

        // Factorising is the dear part, and waits until a twentieth of the matrix is new.
        staleness += rankOne + rankMu;
        if (staleness < 0.05) return;
        staleness = 0;

        // C keeps only its shape, and σ alone sets the size. Under noise a free C shrinks by chance until the search stalls.
        double size = covariance.Refactor();
        foreach (ref double element in covariancePath.AsSpan()) element /= size;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample()
    {
        var random = new NormalStream(NoiseKey.Derive(key, (ulong)generation));
        double[] normal = new double[n];
        for (int k = 1; k < settings.Population; k++)
        {
            for (int i = 0; i < n; i++) normal[i] = random.Next();
            Span<double> genome = population.AsSpan(k * n, n);
            Shape(normal, genome);
            Arithmetic.AddScaled(genome, 1, Mean);
        }
    }
}
