using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>Says how much is simulated, and how finely: for a result, and for a score. Null leaves a value to the program.</summary>
internal sealed record SimulationSettings
{
    public const int LeastTrajectories = 64;

    private const long MostTrajectories = 100_000_000_000;
    private const long MostSearchTrajectories = 100_000_000;
    private const long LeastEvents = 1024;
    private const long MostEvents = 10_000_000_000_000;
    private const long MostSearchEvents = 10_000_000_000;

    public static readonly KeyGroup<SimulationSettings> Keys = new(new SimulationSettings());

    public static readonly Key TrajectoriesKey = Keys.Add(
        "simulation.trajectories", KeyType.Whole(LeastTrajectories, MostTrajectories), "measured by evaluate and by a run's validation",
        simulation => simulation.Trajectories, (simulation, value) => simulation with { Trajectories = value }, OnResume.Changeable);

    public static readonly Key EventsKey = Keys.Add(
        "simulation.events", KeyType.WholeOrAutomatic(LeastEvents, MostEvents), "measured by evaluate and by a run's validation",
        simulation => simulation.Events, (simulation, value) => simulation with { Events = value }, OnResume.Changeable);

    public static readonly Key BurnInKey = Keys.Add(
        "simulation.burn_in", KeyType.WholeOrAutomatic(0, 1_000_000_000), "intervals discarded from each trajectory, or \"auto\"",
        simulation => simulation.BurnIn, (simulation, value) => simulation with { BurnIn = value });

    public static readonly Key SubstepsKey = Keys.Add(
        "simulation.substeps", KeyType.WholeOrAutomatic(1, TimeGrid.MaxSubsteps), "steps of the integrator in an interval, during a search",
        simulation => simulation.Substeps, (simulation, value) => simulation with { Substeps = value });

    public static readonly Key RefinementKey = Keys.Add(
        "simulation.refinement", KeyType.Count(2, 100), "a result is measured with so many times more",
        simulation => simulation.Refinement, (simulation, value) => simulation with { Refinement = value }, OnResume.Changeable);

    public static readonly Key SearchTrajectoriesKey = Keys.Add(
        "search.trajectories", KeyType.WholeOrAutomatic(LeastTrajectories, MostSearchTrajectories), "for each genome, at first",
        simulation => simulation.SearchTrajectories, (simulation, value) => simulation with { SearchTrajectories = value });

    public static readonly Key MaxTrajectoriesKey = Keys.Add(
        "search.max_trajectories", KeyType.WholeOrAutomatic(0, MostSearchTrajectories), "what they may grow to as noise demands",
        simulation => simulation.MaxTrajectories, (simulation, value) => simulation with { MaxTrajectories = value });

    public static readonly Key SearchEventsKey = Keys.Add(
        "search.events", KeyType.WholeOrAutomatic(LeastEvents, MostSearchEvents), "for each genome at first, burn-in apart",
        simulation => simulation.SearchEvents, (simulation, value) => simulation with { SearchEvents = value });

    public static readonly Key MaxEventsKey = Keys.Add(
        "search.max_events", KeyType.WholeOrAutomatic(0, MostSearchEvents), "what they may grow to as noise demands",
        simulation => simulation.MaxEvents, (simulation, value) => simulation with { MaxEvents = value });

    public static IEnumerable<Key> TimedKeys => [TrajectoriesKey, SearchTrajectoriesKey, MaxTrajectoriesKey];

    public static IEnumerable<Key> SteadyKeys => [EventsKey, BurnInKey, SearchEventsKey, MaxEventsKey];

    public long Trajectories { get; init; } = 1_000_000;

    public long? Events { get; init; }

    public long? BurnIn { get; init; }

    public long? Substeps { get; init; }

    public int Refinement { get; init; } = 5;

    public long? SearchTrajectories { get; init; }

    public long? MaxTrajectories { get; init; }

    public long? SearchEvents { get; init; }

    public long? MaxEvents { get; init; }
}
