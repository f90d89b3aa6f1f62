using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Cluster;
using Demon.Cluster.Membership;

namespace Demon.Cli.Commands;

internal sealed class WorkerCommand : DemonCommand
{
    private readonly Option<bool> stay = new("--stay") { Description = "Waits for the next run when one ends." };
    private readonly Option<string> listen =
        NetworkArguments.Listen("The address to bind; by default a free port on the way to the coordinator.");

    public WorkerCommand()
        : base("worker", "Evaluates for a coordinator, until its run ends.", "demon worker --join node01:7400 --keys keys")
    {
        Add(JoinOptions.Join);
        ComputeOptions.AddLocal(this);
        Add(JoinOptions.Program);
        Add(stay);
        Add(JoinOptions.GiveUpAfter);
        NetworkArguments.Add(this, listen);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        ParseResult arguments = session.Arguments;
        var options = new WorkerOptions
        {
            Join = arguments.GetRequiredValue(JoinOptions.Join),
            Threads = arguments.GetValue(ComputeOptions.Threads) ?? Environment.ProcessorCount,
            Network = NetworkArguments.Read(arguments, listen),
            Stay = arguments.GetValue(stay),
            GiveUpAfter = JoinOptions.Patience(arguments),
            Log = session.Log,
        };
        session.LoadProgram();
        await new WorkerNode(options, Features.Evaluators(session.Program)).RunAsync(session.Interruption);
        return ExitCode.Done;
    }
}
