using Demon.Evolution;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>What the user should know about how a finished search went, whatever its scenario.</summary>
internal static class TrainingWarnings
{
    private const string MoreBudget = "Resume with a larger search.budget or with --for.";
    private const double NearlyAll = 0.9;

    /// <summary>These are for a search that simulates trajectories.</summary>
    /// <param name="training">One that has ended.</param>
    /// <param name="stable">Whether its champion survived the validation.</param>
    public static IEnumerable<string> OfRunaways(Training training, bool stable)
    {
        if (WasMostlyUnstable([.. training.History.Take(training.OrdinaryGenerations)], training.Settings.Population))
        {
            yield return "Nearly every genome was unstable in most generations, so the search learnt little or nothing. " +
                "Lower search.mutation, start from smaller protocol.parameters, or for a potential raise simulation.substeps.";
        }
        else if (!stable)
        {
            yield return "The champion survived the search's trajectories, but runs away on the longer ones of the validation. " +
                "Train again with more search.events (search.trajectories for a timed task), " +
                "so that the search can see it; more generations do not help.";
        }

        if (training.Outcome!.Rejected.Count is > 0 and var rejected)
        {
            string those = rejected == 1 ? "The best protocol" : $"The best {rejected} protocols";
            yield return $"{those} of the search ran away on the longer trajectories of the validation, so this is the next best. " +
                "The best score in history.csv may be that of such a protocol.";
        }
    }

    public static bool WasMostlyUnstable(IReadOnlyList<GenerationRecord> history, int population) =>
        history.Count(record => record.Diverged >= NearlyAll * population) > history.Count / 2;

    /// <param name="training">One that has ended.</param>
    public static IEnumerable<string> OfLength(Training training)
    {
        if (training.ChampionIsOfFirstStage)
        {
            yield return "Most of these generations searched the linear path alone. In the few that the network had, it found nothing " +
                "better, so the champion's network is as it started. To give it more, raise search.generations or set search.budget.";
        }

        if (training.Settings.Budget is not null && training.Snapshot().Begun == 0)
        {
            string cost = NumberText.Large(training.Outcome!.Cost);
            yield return $"The ordinary search always runs to its end. It took {cost} events, and the rest of the budget does not cover " +
                $"further starts and their final. {MoreBudget}";
        }
    }
}
