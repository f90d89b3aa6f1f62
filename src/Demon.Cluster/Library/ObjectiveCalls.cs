using Demon.Cluster.Calls;
using Demon.Cluster.Computing;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>A user's objective, call by call. A question is a genome, and then the upper and the lower half of its noise.</summary>
internal sealed class ObjectiveCalls(SampledObjective objective, SearchOptions options) : ICallable
{
    // A score of so many seconds is worth keeping. One that could share its work must be so long that it would have a job to itself.
    private const double LongScore = 5e-3;
    private const double LongSharedScore = 0.1;

    public Workload Calls => objective.Calls;

    public IReadOnlyList<string> Columns { get; } =
    [
        .. Enumerable.Range(0, objective.Dimension).Select(i => $"genome[{i}]"), "noise_upper", "noise_lower",
        "score", .. Enumerable.Range(0, objective.Constraints.Count).Select(i => $"excesses[{i}]"),
    ];

    public bool FailuresRankLast => options.FailuresRankLast;

    public bool MayEndItsWorker => options.FailuresRankLast;

    public double LeastSeconds
    {
        get
        {
            if (options.FailuresRankLast || options.Expensive == true || !options.Noisy) return 0;
            return objective.SharesWork ? LongSharedScore : LongScore;
        }
    }

    public static ulong NoiseOf(ReadOnlySpan<double> question) => ((ulong)question[^2] << 32) | (ulong)question[^1];

    public IEvaluator EvaluatorOf(Workload workload, Func<double[], double[]?> ask)
    {
        double[] failed = [.. Enumerable.Repeat(double.NaN, Calls.Width)];
        double[] Sample(ReadOnlySpan<double> genomes, ulong noise, CancellationToken cancellation)
        {
            // Without noise, a genome is one question whatever the seed.
            if (!options.Noisy) noise = 0;
            List<double> rows = [];
            for (int at = 0; at < genomes.Length; at += objective.Dimension)
                rows.AddRange(ask([.. genomes.Slice(at, objective.Dimension), noise >> 32, (uint)noise]) ?? failed);
            return [.. rows];
        }

        return objective.Build(workload.Objective, Sample);
    }

    public string Describe(double[] question, string failure) =>
        $"{failure.TrimEnd('.')}. {RunningScore.Describe(question[..^2], NoiseOf(question))}";
}
