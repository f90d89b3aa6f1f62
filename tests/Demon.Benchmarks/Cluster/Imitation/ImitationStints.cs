using System.Collections.Concurrent;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies.Exploring;

namespace Demon.Benchmarks.Cluster.Imitation;

/// <summary>
/// Answers rounds of stints for an <see cref="ImitationWorker"/>. Two cores cannot run the optimisers of thousands, so only the first stint
/// of each role and size is really run, on the imitation objective, and later ones repeat its findings. The resident's are all run.
/// </summary>
internal sealed class ImitationStints(string objective) : IEvaluator
{
    private static readonly Func<string, IEvaluator> Real = Stints.Serving(ImitationProblem.BuildEvaluator);
    private static readonly ConcurrentDictionary<string, ImitationStints> Known = new();

    private readonly StintJob job = Stints.JobIn(objective)!;
    private readonly ConcurrentDictionary<Role, Lazy<double[]>> samples = new();

    public long Allotment => job.Allotment;

    /// <summary>Null for an objective that is not of stints.</summary>
    public static ImitationStints? For(string objective) =>
        char.IsAsciiDigit(objective[0]) ? null : Known.GetOrAdd(objective, text => new ImitationStints(text));

    public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
    {
        int count = results.Length / job.Width;
        double[] first = genomes[..(genomes.Length / count)].ToArray();

        // An island's state begins with its role.
        var role = (Role)((long)first[0] & byte.MaxValue);
        double[] result = role == Role.Resident ? Run(first) : samples.GetOrAdd(role, _ => new Lazy<double[]>(() => Run(first))).Value;
        for (int i = 0; i < count; i++) result.CopyTo(results[(i * job.Width)..]);
    }

    private double[] Run(double[] island)
    {
        double[] result = new double[job.Width];
        Real(objective).Evaluate(island, noise: 0, result, CancellationToken.None);
        return result;
    }
}
