using System.Globalization;

namespace Demon.Cluster.Computing;

/// <summary>
/// The call of a user's objective that a thread is in. By it the time limit is for one score, however many a job has, and a failure can
/// name its genome.
/// </summary>
internal sealed class RunningScore
{
    private const int MostShown = 100;

    [ThreadStatic]
    private static RunningScore? current;

    private double[] genome = [];
    private ulong noise;

    public static RunningScore OfThisThread => current ??= new RunningScore();

    /// <summary>How many calls the thread has begun. Other threads watch it.</summary>
    public long Calls { get; private set; }

    /// <summary>How many genomes the present call scores.</summary>
    public int Genomes { get; private set; } = 1;

    public CancellationToken Cancellation { get; set; }

    /// <summary>A sentence that names the genome, with a space before it. It is empty for any but a user's objective.</summary>
    public string Subject => Calls == 0 ? ""
        : Genomes == 1 ? $" {Describe(genome, noise)}"
        : $" {Describe(genome, noise)} It was the first of a batch of {Genomes}.";

    public static string Describe(double[] genome, ulong noise)
    {
        IEnumerable<string> shown = genome.Take(MostShown).Select(gene => gene.ToString("R", CultureInfo.InvariantCulture));
        return $"The genome was [{string.Join(", ", shown)}{(genome.Length > MostShown ? ", ..." : "")}], and the noise {noise}.";
    }

    public void Begin(ReadOnlySpan<double> firstGenome, int genomes, ulong seed)
    {
        int kept = Math.Min(firstGenome.Length, MostShown + 1);
        if (genome.Length != kept) genome = new double[kept];
        firstGenome[..kept].CopyTo(genome);
        noise = seed;
        Genomes = genomes;
        Calls++;
    }
}
