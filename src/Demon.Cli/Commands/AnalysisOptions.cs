using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments;
using Demon.Experiments.Text;
using Demon.Reports.Scenarios;

namespace Demon.Cli.Commands;

/// <summary>The options that <c>analyze</c> and <c>reproduce</c> share.</summary>
internal static class AnalysisOptions
{
    private static readonly Sampling Default = new();

    private static readonly Option<string> Subsets = new("--subsets")
    {
        Description = $"Independent subsets of trajectories for the fluctuation theorems; by default {Default.Subsets}.",
        HelpName = "N",
    };

    private static readonly Option<string> Trajectories = new("--trajectories")
    {
        Description = $"Trajectories in each subset; by default {Default.Trajectories}.",
        HelpName = "N",
    };

    public static void AddSampling(Command command)
    {
        command.Add(Subsets);
        command.Add(Trajectories);
    }

    public static Sampling ReadSampling(ParseResult arguments)
    {
        int Whole(Option<string> option, int fallback, int least, int most) => arguments.GetValue(option) is not { } text ? fallback
            : NumberText.Parse(text) is { } number && double.IsInteger(number) && number >= least && number <= most ? (int)number
            : throw new BadInputException($"{option.Name} needs a whole number from {least} to {most}, not \"{Spelling.Excerpt(text)}\".");
        return new(
            Whole(Subsets, Default.Subsets, 2, Sampling.MaxSubsets),
            Whole(Trajectories, Default.Trajectories, Sampling.MinTrajectories, Sampling.MaxTrajectories));
    }

    /// <summary>Analyses run on this machine, so they get one thread even when the workers did all the training.</summary>
    public static ParallelOptions Threads(Session session) => new()
    {
        MaxDegreeOfParallelism = Math.Clamp(ComputeOptions.Read(session.Arguments).Threads, 1, Environment.ProcessorCount),
        CancellationToken = session.Interruption,
    };
}
