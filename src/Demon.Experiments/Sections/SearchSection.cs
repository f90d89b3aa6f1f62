using Demon.Evolution;
using Demon.Experiments.Power;
using Demon.Experiments.Settings;
using Demon.Experiments.Units;
using Demon.Physics.Statistics;

namespace Demon.Experiments.Sections;

/// <summary>[search] and the seed.</summary>
internal static class SearchSection
{
    private const long MaxEvents = 10_000_000_000;

    public static SearchSettings Read(RawSettings settings, int dimension)
    {
        var defaults = new SearchSettings();
        Algorithm algorithm = settings[Key.Algorithm]?.Choice("cma-es", "ga") switch
        {
            null => defaults.Algorithm,
            "ga" => Algorithm.Genetic,
            _ => Algorithm.CmaEs,
        };
        int population =
            (int)(settings[Key.Population]?.Whole(SearchSettings.MinPopulation, SearchSettings.MaxPopulation) ?? defaults.Population);
        if ((long)population * dimension > SearchSettings.MaxGenes)
        {
            throw settings.Latest(Key.Population, Key.Hidden, Key.Table, Key.Axes).Refusal(FormattableString.Invariant(
                $"makes {population:N0} genomes of {dimension:N0} parameters. Their product may be at most {SearchSettings.MaxGenes:N0}."));
        }

        int parents = (int)(settings[Key.Parents]?.Whole(1, SearchSettings.MaxPopulation) ?? defaults.Parents);
        if (parents >= population)
        {
            if (algorithm == Algorithm.Genetic && settings[Key.Parents] is { } given && settings.Overruling(Key.Parents, Key.Population) is null)
                throw given.Refusal($"must be less than search.population, which is {population}, not {parents}.");
            parents = population / 2;
        }

        return new SearchSettings
        {
            Seed = (ulong?)settings[Key.Seed]?.Whole(0, long.MaxValue) ?? defaults.Seed,
            Algorithm = algorithm,
            Population = population,
            Parents = parents,
            Mutation = settings[Key.Mutation]?.Number(new Limits(1e-12, 1e6)) ?? defaults.Mutation,
            Adapt = settings[Key.Adapt]?.Truth() ?? defaults.Adapt,
            Generations = (int)(settings[Key.Generations]?.Whole(1, SearchSettings.MaxGenerations) ?? defaults.Generations),
        };
    }

    public static PowerSearch ReadScoring(RawSettings settings, SiScale scale)
    {
        var defaults = new PowerSearch();
        long events = settings[Key.SearchEvents]?.Whole(MeasurementPlan.MinEvents, MaxEvents) ?? defaults.Events;
        long? most = settings[Key.MaxEvents] is { IsAutomatic: false } given ? given.Whole(0, MaxEvents) : defaults.MaxEvents;
        if (most > 0 && most < events && settings[Key.MaxEvents] is { } tooFew && settings.Overruling(Key.MaxEvents, Key.SearchEvents) is null)
            throw tooFew.Refusal($"must be at least search.events, which is {events}; or 0 for no growth; or \"auto\".");
        return new PowerSearch
        {
            Events = events,
            MaxEvents = most < events ? events : most,
            Fitness =
                settings[Key.Fitness]?.Choice("heat", "work") switch { null => defaults.Fitness, "work" => Fitness.Work, _ => Fitness.Heat },
            Excursion = settings[Key.Excursion]?.Reduced(Dimension.Length, scale, ApparatusSections.Reach) ?? defaults.Excursion,
        };
    }

    public static IEnumerable<(Key, object?)> Write(SearchSettings search, PowerSearch scoring) =>
    [
        (Key.Seed, (long)search.Seed),
        (Key.Algorithm, search.Algorithm == Algorithm.Genetic ? "ga" : "cma-es"),
        (Key.Population, (long)search.Population),
        (Key.Parents, (long)search.Parents),
        (Key.Mutation, search.Mutation),
        (Key.Adapt, search.Adapt),
        (Key.Generations, (long)search.Generations),
        (Key.SearchEvents, scoring.Events),
        (Key.MaxEvents, scoring.MaxEvents == scoring.Events ? 0L : (object?)scoring.MaxEvents ?? "auto"),
        (Key.Fitness, scoring.Fitness == Fitness.Work ? "work" : "heat"),
        (Key.Excursion, scoring.Excursion),
    ];
}
