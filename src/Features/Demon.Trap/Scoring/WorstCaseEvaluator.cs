using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Trap.Scoring;

/// <summary>Scores each genome in the corners of a tolerance, on the same noise, and keeps its worst tally.</summary>
internal sealed class WorstCaseEvaluator(PowerJob job) : IEvaluator
{
    private readonly PowerEvaluator[] corners =
        [.. PowerJob.CasesOf(job.Apparatus, job.Tolerance).Select(corner => new PowerEvaluator(job with { Apparatus = corner }))];

    public IStartRegions? Regions => NetworkRegions.Of(job.Apparatus, job.Shape);

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        int count = genomes.Length / job.Shape.ParameterCount;
        double[] ofCorner = new double[count * Tally.Width];
        corners[0].Evaluate(genomes, noise, results, cancellation);
        foreach (PowerEvaluator corner in corners.Skip(1))
        {
            corner.Evaluate(genomes, noise, ofCorner, cancellation);
            for (int i = 0; i < count; i++) Worse(Tally.Read(results, i, 1), Tally.Read(ofCorner, i, 1)).Write(results, i);
        }
    }

    /// <summary>A genome that diverged has the score NaN, which is the worst of all.</summary>
    private static Tally Worse(Tally one, Tally other) =>
        (double.IsNaN(one.Score) || one.Score <= other.Score ? one : other) with { Cost = one.Cost + other.Cost };
}
