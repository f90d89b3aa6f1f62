using System.Globalization;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Library;

/// <summary>A user's objective and options as the problem of a <see cref="Training"/>.</summary>
internal sealed class SampledProblem : IProblem
{
    private const int FinalistsFactor = 8;

    // The coordinator scores the start once for its checkpoints, and once for its workers to match.
    private const int Probes = 2;

    private readonly SampledObjective objective;
    private readonly SearchSettings settings;
    private readonly SearchOptions options;

    /// <exception cref="ArgumentException">A setting or an option is out of range.</exception>
    public SampledProblem(SampledObjective objective, SearchSettings settings, SearchOptions options)
    {
        this.objective = objective;
        this.settings = settings;
        this.options = options;
        settings.Validate(objective.Dimension);
        options.Validate();
        Space = OptionsSpace.Of(options, objective.Dimension, settings.Mutation);

        long least = Training.LeastBudget(this, settings) + ScoresOutsideTraining;
        if (settings.Budget < least)
        {
            throw new ArgumentException(string.Create(
                CultureInfo.InvariantCulture,
                $"A Budget of {settings.Budget:N0} scores is too small for one search, which takes up to {least:N0} with its final and " +
                $"validation. Raise Budget, or lower Generations, Population or Samples."));
        }
    }

    public SearchSpace Space { get; }

    public int MaxLevel => 0;

    /// <summary>One sample of the first genome: the fingerprint of the objective's code and data.</summary>
    public Round Probe => new(objective.Scoring(1), Space.Start, Space.Dimension, Key: 0);

    /// <summary>A user's budget covers every score, and a training's covers neither its validation nor the probes.</summary>
    public long ScoresOutsideTraining => Validation(Space.Start).Cost + Probes;

    public SearchSettings TrainingSettings => settings with { Budget = settings.Budget - ScoresOutsideTraining };

    public Workload Scoring(int level) => objective.Scoring(options.Samples);

    public Workload Selection(int level) => objective.Scoring(FinalistsFactor * options.Samples);

    public Workload Validation(double[] champion) => objective.Validation(options.ValidationSamples);

    /// <summary>All that a checkpoint must share with this search. It is part of the stored format.</summary>
    public string Identity(double probeScore)
    {
        string identity = string.Create(
            CultureInfo.InvariantCulture,
            $"{objective.Dimension} {probeScore:R} {Fingerprint(Space.Start)} {options.Samples} {settings.Seed} {settings.Algorithm} " +
            $"{settings.Population} {settings.Parents} {settings.Mutation:R} {settings.Adapt}");

        // These count only where they are set, so that checkpoints from before they existed still match.
        if (settings.FullCovariance is { } full) identity += $" full={full}";
        if (options.Scales is { } scales) identity += $" scales={Fingerprint(scales)}";
        if (options.LowerBounds is { } lower) identity += $" lower={Fingerprint(lower)}";
        if (options.UpperBounds is { } upper) identity += $" upper={Fingerprint(upper)}";
        return identity;
    }

    private static ulong Fingerprint(IEnumerable<double> numbers) =>
        numbers.Aggregate(0UL, (key, number) => NoiseKey.Derive(key, BitConverter.DoubleToUInt64Bits(number)));
}
