using Demon.Evolution;
using Demon.Evolution.Optimisers;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Units;

namespace Demon.Experiments.Sections;

/// <summary>The seed, and the keys of [search] that every scenario has.</summary>
internal static class SearchKeys
{
    public const string Section = "search";

    /// <summary>Within what a number in JSON holds exactly.</summary>
    public const long MostBudget = 9_000_000_000_000_000;

    public static readonly KeyGroup<SearchSettings> Group = new(new SearchSettings());

    public static readonly Key Seed = Group.Add(
        "seed", KeyType.Whole(0, long.MaxValue), "all randomness derives from it",
        search => (long)search.Seed, (search, value) => search with { Seed = (ulong)value });

    public static readonly Key Algorithm = Group.Add(
        "search.algorithm", KeyType.Choice([.. OptimiserTable.Names.Select(name => (name, OptimiserTable.Named(name)))]),
        string.Join(", ", OptimiserTable.Names),
        search => search.Algorithm, (search, value) => search with { Algorithm = value });

    public static readonly Key Population = Group.Add(
        "search.population", KeyType.Count(SearchSettings.MinPopulation, SearchSettings.MaxPopulation), "genomes in a generation",
        search => search.Population, (search, value) => search with { Population = value });

    public static readonly Key Parents = Group.Add(
        "search.parents", KeyType.Count(1, SearchSettings.MaxPopulation), "survivors of a generation, for ga",
        search => search.Parents, (search, value) => search with { Parents = value });

    public static readonly Key Mutation = Group.Add(
        "search.mutation", KeyType.Number(1e-12, 1e6), "standard deviation of the first mutations",
        search => search.Mutation, (search, value) => search with { Mutation = value });

    public static readonly Key Adapt = Group.Add(
        "search.adapt", KeyType.Truth, "whether ga evolves its mutation scale",
        search => search.Adapt, (search, value) => search with { Adapt = value });

    public static readonly Key CovarianceKind = Group.Add(
        "search.covariance", KeyType.Choice<bool?>(("auto", null), ("full", true), ("diagonal", false)),
        $"full, diagonal, auto: what cma-es learns; auto is full up to {Covariance.LargestAutomaticFull} parameters",
        search => search.FullCovariance, (search, value) => search with { FullCovariance = value });

    public static readonly Key Generations = Group.Add(
        "search.generations", KeyType.Count(1, SearchSettings.MaxGenerations), "resume can raise it later",
        search => search.Generations, (search, value) => search with { Generations = value }, OnResume.Changeable);

    public static readonly Key Budget = Group.Add(
        "search.budget", KeyType.Whole(0, MostBudget), "events to spend in all, the rest on many more starts; 0 for one search alone",
        search => search.Budget ?? 0, (search, value) => search with { Budget = value == 0 ? null : value }, OnResume.Changeable, "events");

    /// <summary>Whether a key steers the search, and so says nothing about the apparatus or the protocol.</summary>
    public static bool Includes(Key key) => key == Seed || key.Section == Section;

    /// <param name="settings">The experiment's.</param>
    /// <param name="dimension">The parameters of its protocol.</param>
    /// <param name="sizeKeys">The keys that set that number, one of which a refusal may name.</param>
    public static SearchSettings Read(RawSettings settings, int dimension, params Key[] sizeKeys)
    {
        SearchSettings search = Group.Read(settings, new SiScale());
        int population = search.Population;
        if ((long)population * dimension > SearchSettings.MaxGenes)
        {
            throw settings.Latest([Population, .. sizeKeys]).Refusal(FormattableString.Invariant(
                $"makes {population:N0} genomes of {dimension:N0} parameters. Their product may be at most {SearchSettings.MaxGenes:N0}."));
        }

        if (search.FullCovariance == true && dimension > Covariance.LargestFull)
        {
            throw settings[CovarianceKind]!.Refusal(FormattableString.Invariant(
                $"can be \"full\" for up to {Covariance.LargestFull:N0} parameters, and there are {dimension:N0}. Use \"diagonal\"."));
        }

        if (search.Parents < population) return search;

        // A population that was set later takes fewer parents than the file has.
        bool chosenTogether = settings.Overruling(Parents, Population) is null;
        if (search.Algorithm == Evolution.Algorithm.Genetic && settings[Parents] is { } parents && chosenTogether)
            throw parents.Refusal($"must be less than search.population, which is {population}, not {search.Parents}.");
        return search with { Parents = population / 2 };
    }

    /// <summary>A search that stops when it has converged states no search.generations, since that would mean exactly so many.</summary>
    public static IEnumerable<(Key Key, object? Value)> Write(SearchSettings search) =>
        Group.Write(search).Select(pair => pair.Key == Generations && search.StopsWhenConverged ? (pair.Key, null) : pair);

    /// <summary>Refuses a budget that does not cover the ordinary search.</summary>
    public static void RequireBudgetForOneSearch(RawSettings settings, Experiment experiment)
    {
        if (experiment.Search.Budget is not { } budget) return;
        long least = Training.LeastBudget(experiment.Problem(), experiment.Search);
        if (budget >= least) return;
        string lower = experiment.Search.LeavesOutOrdinarySearch ? "" : " lower search.generations,";
        throw settings[Budget]!.Refusal(FormattableString.Invariant(
            $"is {budget:N0} events, and one search takes {least:N0}. Raise it,{lower} or set it to 0 for no budget."));
    }
}
