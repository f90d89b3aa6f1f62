using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster;
using Demon.Cluster.Membership;
using Demon.Experiments;
using Demon.Experiments.Text;

namespace Demon.Cli.Commands;

internal sealed class WorkerCommand : DemonCommand
{
    private readonly Option<string> join =
        new("--join") { Description = "The coordinator's address.", HelpName = "HOST:PORT", Required = true };
    private readonly Option<bool> stay = new("--stay") { Description = "Waits for the next run when one ends." };
    private readonly Option<string> listen =
        NetworkArguments.Listen("The address to bind; by default a free port on the way to the coordinator.");

    private readonly Option<string> giveUp = new("--give-up-after")
    {
        Description = $"How long to look for a coordinator; by default {WorkerOptions.DefaultPatience}. 'never' waits for ever.",
        HelpName = "SECONDS",
    };

    public WorkerCommand()
        : base("worker", "Evaluates for a coordinator, until its run ends.", "demon worker --join node01:7400 --keys keys")
    {
        Add(join);
        ComputeOptions.AddLocal(this);
        Add(stay);
        Add(giveUp);
        NetworkArguments.Add(this, listen);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        ParseResult arguments = session.Arguments;
        var options = new WorkerOptions
        {
            Join = arguments.GetRequiredValue(join),
            Threads = arguments.GetValue(ComputeOptions.Threads) ?? Environment.ProcessorCount,
            Network = NetworkArguments.Read(arguments, listen),
            Stay = arguments.GetValue(stay),
            Log = session.Log,
        };
        if (arguments.GetValue(giveUp) is { } patience) options = options with { GiveUpAfter = Patience(patience) };
        await new WorkerNode(options, Features.BuildEvaluator).RunAsync(session.Interruption);
        return ExitCode.Done;
    }

    private static TimeSpan Patience(string text) =>
        text.Equals("never", StringComparison.OrdinalIgnoreCase) ? TimeSpan.MaxValue
        : NumberText.Parse(text) is > 0 and var seconds ? (seconds < 1e9 ? TimeSpan.FromSeconds(seconds) : TimeSpan.MaxValue)
        : throw new BadInputException($"--give-up-after needs a positive number of seconds, or 'never', not \"{Spelling.Excerpt(text)}\".");
}
