using System.Runtime.InteropServices;

namespace Demon.Cluster.Calls;

/// <summary>The settled questions of one training. With a file they survive the process.</summary>
internal sealed class EvaluationMemory : IDisposable
{
    // Two tables of this size are kept. When the newer is full, the older is forgotten.
    private const long MostBytes = 256 << 20;
    private const int BytesOfAnEntry = 150;

    private readonly EvaluationFile? file;
    private readonly long capacity;
    private Dictionary<double[], Evaluation> newer = new(SameBits);
    private Dictionary<double[], Evaluation> older = new(SameBits);

    /// <exception cref="SetupException">The file belongs to another search.</exception>
    public EvaluationMemory(ICallable callable, string? path)
    {
        capacity = MostBytes / (BytesOfAnEntry + callable.Columns.Count * sizeof(double));
        if (path is null) return;

        // Where nothing but failures is on record, the objective was broken, and has probably been mended since.
        file = new EvaluationFile(path, callable);
        bool keepsRows = file.Read().Any(evaluation => evaluation.Answer is not null);
        foreach (Evaluation evaluation in keepsRows ? file.Read() : []) Remember(evaluation);
        file.Open(keepsRows);
    }

    public static IEqualityComparer<double[]> SameBits { get; } = EqualityComparer<double[]>.Create(
        (one, other) => MemoryMarshal.AsBytes(one.AsSpan()).SequenceEqual(MemoryMarshal.AsBytes(other.AsSpan())), HashOf);

    public long Count { get; private set; }

    public long Failed { get; private set; }

    public Evaluation? FirstFailure { get; private set; }

    public Evaluation? LastSuccess { get; private set; }

    public long FailuresInARow { get; private set; }

    /// <summary>Such an objective is broken, and nothing that it has led to is kept for a later run.</summary>
    public bool HasOnlyFailures => LastSuccess is null && FirstFailure is not null;

    public Evaluation? Find(double[] question) => newer.GetValueOrDefault(question) ?? older.GetValueOrDefault(question);

    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Add(List<Evaluation> evaluations)
    {
        if (evaluations.Count > 0) file?.Append(evaluations);
        evaluations.ForEach(Remember);
    }

    /// <inheritdoc cref="EvaluationFile.Flush"/>
    public void Flush() => file?.Flush();

    public void Dispose() => file?.Dispose();

    private static int HashOf(double[] numbers)
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return hash.ToHashCode();
    }

    private void Remember(Evaluation evaluation)
    {
        if (newer.Count >= capacity) (older, newer) = (newer, new(SameBits));
        newer[evaluation.Question] = evaluation;
        Count++;
        if (evaluation.Answer is not null)
        {
            LastSuccess = evaluation;
            FailuresInARow = 0;
            return;
        }

        FirstFailure ??= evaluation;
        Failed++;
        FailuresInARow++;
    }
}
