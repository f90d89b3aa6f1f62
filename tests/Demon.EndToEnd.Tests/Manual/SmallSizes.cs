using Demon.Experiments.Scenarios;

namespace Demon.EndToEnd.Tests.Manual;

/// <summary>Makes a command of the manual quick. It changes only how much is computed, and how the files of a report are drawn.</summary>
internal static class SmallSizes
{
    private static readonly string[] Trap = ["search.generations=2", "search.events=1024", "simulation.events=20000"];
    private static readonly string[] System = ["search.generations=2", "search.trajectories=64", "simulation.trajectories=1024"];

    /// <param name="arguments">The arguments of <c>demon</c>.</param>
    /// <param name="folder">Where it will run.</param>
    public static string[] Shrink(string[] arguments, TemporaryFolder folder)
    {
        string[] shrunk = [.. arguments.Select((argument, i) => i > 0 && arguments[i - 1] == "--for" ? "1s" : Shrink(argument))];
        return arguments[0] switch
        {
            "train" or "sweep" => [.. shrunk, "--no-report", .. Settings(arguments[1], folder).SelectMany(Set)],
            "resume" or "standby" => [.. shrunk, "--no-report"],
            _ => shrunk,
        };
    }

    private static string Shrink(string argument) =>
        argument.StartsWith("search.budget=", StringComparison.Ordinal) ? "search.budget=2e7" : argument;

    private static string[] Set(string setting) => ["--set", setting];

    private static string[] Settings(string experiment, TemporaryFolder folder)
    {
        // A run that is trained further is small already.
        if (experiment == "--from") return [];
        return Experiment.Load(File.Exists(folder[experiment]) ? folder[experiment] : experiment).Scenario switch
        {
            { Section: null } => Trap,
            { Section.Name: "program" } => [],
            _ => System,
        };
    }
}
