using Serilog;
using Serilog.Core;

namespace Demon.Cli.Infrastructure;

/// <summary>A command's log. It goes to standard error, and to a folder's demon.log once there is one.</summary>
internal sealed class CommandLog : IDisposable
{
    private readonly FolderLog folderLog = new();
    private readonly Logger logger;
    private readonly HashSet<string> warned = [];

    public CommandLog()
    {
        logger = new LoggerConfiguration().WriteTo.Sink(Terminal).WriteTo.Sink(folderLog).CreateLogger();

        // Akka's own log, if a --config file turns it on, goes to the global logger.
        Log.Logger = logger;
    }

    public Terminal Terminal { get; } = new();

    public ILogger Logger => logger;

    public void CopyInto(string folder) => folderLog.Open(folder);

    /// <summary>Logs each warning that has not been given already.</summary>
    public void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings.Where(warned.Add)) logger.Warning("{Warning:l}", warning);
    }

    public void Dispose()
    {
        logger.Dispose();
        folderLog.Dispose();
    }
}
