using System.Globalization;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>A user's objective and options as the problem of a <see cref="Training"/>.</summary>
internal sealed class SampledProblem : IProblem
{
    private const int FinalistsFactor = 8;

    private readonly SampledObjective objective;
    private readonly SearchOptions options;

    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public SampledProblem(SampledObjective objective, SearchOptions options)
    {
        (this.objective, this.options) = (objective, options);
        double[] start = options.Start is null ? new double[objective.Dimension] : [.. options.Start];
        string? fault = start.Length != objective.Dimension
            ? $"Start has {start.Length} numbers, and the objective {objective.Dimension} parameters."
            : !start.All(double.IsFinite) ? "Start must hold finite numbers."
            : options.Samples is < 1 or > SearchOptions.MostSamples ? $"Samples must be from 1 to {SearchOptions.MostSamples}."
            : options.ValidationSamples is < 2 or > SearchOptions.MostSamples
                ? $"ValidationSamples must be from 2 to {SearchOptions.MostSamples}."
            : options.TimeLimit <= TimeSpan.Zero ? "TimeLimit must be positive; TimeSpan.MaxValue is no limit." : null;
        if (fault is not null) throw new ArgumentException(fault);
        Space = new SearchSpace(start, [.. start.Select(_ => 1.0)]);
    }

    public SearchSpace Space { get; }

    public int MaxLevel => 0;

    /// <summary>One sample of the first genome: the fingerprint of the objective's code and data.</summary>
    public Round Probe => new(objective.Scoring(1), Space.Start, Space.Dimension, Key: 0);

    public Workload Scoring(int level) => objective.Scoring(options.Samples);

    public Workload Selection(int level) => objective.Scoring(FinalistsFactor * options.Samples);

    public Workload Validation(double[] champion) => objective.Validation(options.ValidationSamples);

    /// <summary>All that a checkpoint must share with this search. It is part of the stored format.</summary>
    public string Identity(SearchSettings settings, double probeScore)
    {
        ulong start = Space.Start.Aggregate(0UL, (key, gene) => NoiseKey.Derive(key, BitConverter.DoubleToUInt64Bits(gene)));
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{objective.Dimension} {probeScore:R} {start} {options.Samples} {settings.Seed} {settings.Algorithm} {settings.Population} " +
            $"{settings.Parents} {settings.Mutation:R} {settings.Adapt}");
    }
}
