using System.CommandLine;
using Demon.Cli.Infrastructure;
using Demon.Experiments.Runs;
using Demon.Watch;

namespace Demon.Cli.Commands;

internal sealed class WatchCommand : DemonCommand
{
    private readonly Argument<string> directory = new("DIR") { Description = "The folder of a run, a sweep or a reproduction." };

    private readonly Option<int?> port = new("--port")
    {
        Description = $"The port on this machine's loopback address; by default the first free one from {LoopbackListener.UsualPort}.",
        HelpName = "N",
    };

    private readonly Option<string[]> allowHost = new("--allow-host")
    {
        Description = "Also answers to this host name, which a proxy on this machine passes on. Repeatable.",
        HelpName = "NAME",
    };

    public WatchCommand()
        : base("watch", "Shows a run live in the browser. It only reads the folder.", "demon watch runs/first")
    {
        Add(directory);
        Add(port);
        Add(allowHost);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        string path = session.Arguments.GetRequiredValue(directory);
        RunMonitor.RequireTraining(path);
        var folder = new WatchedFolder(path, $"demon resume {CommandLine.Quoted(path)}", session.Log, session.Interruption);
        using var server = new WatchServer(folder, session.Arguments.GetValue(port), session.Arguments.GetValue(allowHost) ?? []);
        await Console.Out.WriteLineAsync(server.Address);
        session.Log.Information(
            "Open that address in a browser; Ctrl-C ends the page, not the run. From another machine, first run: {Tunnel:l}",
            $"ssh -L {server.Port}:127.0.0.1:{server.Port} {Environment.MachineName}");
        await server.ServeAsync(session.Interruption);
        return ExitCode.Done;
    }
}
