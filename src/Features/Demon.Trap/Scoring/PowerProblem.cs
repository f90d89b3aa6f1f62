using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Physics;
using Demon.Physics.Harmonic.Statistics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Scoring;

/// <summary>
/// The search for the protocol of most power. Without a start it begins at random parameters, and without a burn-in it chooses one.
/// </summary>
internal sealed class PowerProblem(
    Apparatus apparatus, ProtocolShape shape, double[]? start, PowerSearch search, long validationEvents, long? burnIn, ulong seed)
    : IProblem
{
    // The final has a few genomes only, so it can afford trajectories that show what short ones hide.
    private const int FinalLevels = 4;

    // A budget's young starts differ so much that far fewer events rank them.
    private const int MostHalvings = 5;

    private readonly Dictionary<int, Workload> scoring = [];
    private (double[] Champion, SteadyMeasurement Measurement)? measuring;

    public SearchSpace Space { get; } = ProtocolSpace.Of(apparatus, shape, start, seed);

    /// <summary>With one, a genome's score is its worst in the corners of <see cref="PowerJob.CasesOf"/>.</summary>
    public Tolerance? Tolerance { get; init; }

    public int MaxLevel => search.MaxLevel;

    public int MinLevel => -MostHalvings;

    public IStartRegions? Regions => NetworkRegions.Of(apparatus, shape);

    public Workload Scoring(int level)
    {
        if (scoring.TryGetValue(level, out Workload? known)) return known;
        var job = new PowerJob(apparatus, shape, PlanOf(level), search.Fitness, search.Excursion) { Tolerance = Tolerance };
        return scoring[level] = job.ToWorkload();
    }

    public Workload Selection(int level) => Scoring(level + FinalLevels);

    public Workload Validation(double[] champion) => PowerJob.Of(Measuring(champion)).ToWorkload();

    public bool Survived(double[] champion, double[] validation) => Measuring(champion).Summarise(validation).Stable;

    /// <summary>Whether a final counts this genome as diverged for its gains alone.</summary>
    public bool GainsEscape(double[] genome) => new Wandering(apparatus, shape, PlanOf(FinalLevels)).HidesEscape(genome, measured: 0);

    public Measurement Read(TrainingOutcome outcome) => Measuring(outcome.Champion).Summarise(outcome.Validation);

    private MeasurementPlan PlanOf(int level)
    {
        long events = level >= 0 ? search.Events << level : Math.Max(MeasurementPlan.MinEvents, search.Events >> -level);

        // A corner drives every mode, and so needs the longer burn-in.
        Apparatus slowest = PowerJob.CasesOf(apparatus, Tolerance)[0];
        return MeasurementPlan.ForSearch(slowest, shape, events, burnIn);
    }

    private SteadyMeasurement Measuring(double[] champion)
    {
        if (measuring is { } kept && kept.Champion.SequenceEqual(champion)) return kept.Measurement;
        var measurement = new SteadyMeasurement(apparatus, new Protocol(shape, champion), validationEvents, burnIn);
        measuring = ([.. champion], measurement);
        return measurement;
    }
}
