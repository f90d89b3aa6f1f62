using Demon.Evolution;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>What the user should know about how a finished search went, whatever its scenario.</summary>
internal static class TrainingWarnings
{
    private const string MoreBudget = "Resume with a larger search.budget or with --for.";

    /// <summary>These are for a search that simulates trajectories.</summary>
    /// <param name="training">One that has ended.</param>
    /// <param name="stable">Whether its champion survived the validation.</param>
    public static IEnumerable<string> OfRunaways(Training training, bool stable)
    {
        IEnumerable<GenerationRecord> ordinary = training.History.Take(training.OrdinaryGenerations);
        if (ordinary.Any() && ordinary.All(record => record.Diverged == training.Settings.Population))
        {
            yield return "Every genome of every generation was unstable, so the search learnt nothing. " +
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
