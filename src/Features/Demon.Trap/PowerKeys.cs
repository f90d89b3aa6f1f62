using Demon.Physics.Harmonic.Statistics;
using Demon.Trap.Scoring;

namespace Demon.Trap;

/// <summary>The keys that say how power is measured: for a result, and during a search.</summary>
internal static class PowerKeys
{
    public const long DefaultEvents = 3_000_000;

    private const long MostSearchEvents = 10_000_000_000;

    public static readonly Key<long> Events = new(
        "simulation.events", KeyType.Whole(MeasurementPlan.MinEvents, MeasurementPlan.MaxEvents), DefaultEvents,
        "feedback events measured by evaluate and by a run's validation")
    {
        OnResume = OnResume.Changeable,
    };

    public static readonly Key<long?> BurnIn = new(
        "simulation.burn_in", KeyType.WholeOrAutomatic(0, MeasurementPlan.MaxBurnIn), null,
        "intervals discarded from each trajectory, or \"auto\"")
    {
        Unit = "intervals",
    };

    public static readonly KeyGroup<PowerSearch> Scoring = new(new PowerSearch());

    public static readonly Key SearchEvents = Scoring.Add(
        "search.events", KeyType.Whole(MeasurementPlan.MinEvents, MostSearchEvents),
        "feedback events measured for each genome, burn-in apart",
        scoring => scoring.Events, (scoring, value) => scoring with { Events = value });

    public static readonly Key MaxEvents = Scoring.Add(
        "search.max_events", KeyType.WholeOrAutomatic(0, MostSearchEvents),
        "what events may grow to as noise demands; \"auto\", or 0 for no growth",
        scoring => scoring.MaxEvents == scoring.Events ? 0 : scoring.MaxEvents, (scoring, value) => scoring with { MaxEvents = value });

    public static readonly Key Estimator = Scoring.Add(
        "search.fitness", KeyType.Choice(("heat", Fitness.Heat), ("work", Fitness.Work)), "heat, work: the estimator of mean power",
        scoring => scoring.Fitness, (scoring, value) => scoring with { Fitness = value });

    public static readonly Key Excursion = Scoring.AddDimensional(
        "search.excursion", DimensionalType.Reach, "how far x may wander (rms, in sigma) before the search penalises it",
        scoring => scoring.Excursion, (scoring, value) => scoring with { Excursion = value });

    public static IEnumerable<Key> All => [Events, BurnIn, .. Scoring.Keys];

    public static PowerSearch ReadScoring(RawSettings settings, SiScale scale)
    {
        PowerSearch scoring = Scoring.Read(settings, scale);
        if (scoring.MaxEvents is not { } most || most >= scoring.Events) return scoring;

        // Events that were set later raise the file's limit with them.
        bool chosenTogether = settings.Overruling(MaxEvents, SearchEvents) is null;
        if (most > 0 && chosenTogether && settings[MaxEvents] is { } given)
            throw given.Refusal($"must be at least search.events, which is {scoring.Events}; or 0 for no growth; or \"auto\".");
        return scoring with { MaxEvents = scoring.Events };
    }
}
