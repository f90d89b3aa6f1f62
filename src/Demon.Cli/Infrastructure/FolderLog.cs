using System.Globalization;
using Demon.Experiments.Runs;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Demon.Cli.Infrastructure;

/// <summary>A folder's demon.log. It takes what was logged before the folder was known too, and never fails a run.</summary>
internal sealed class FolderLog : ILogEventSink, IDisposable
{
    private const int MostEarlyEvents = 100;

    private readonly Lock gate = new();
    private readonly List<LogEvent> early = [];
    private Logger? file;

    /// <summary>It does nothing the second time.</summary>
    public void Open(string folder)
    {
        lock (gate)
        {
            if (file is not null) return;
            file = new LoggerConfiguration().WriteTo.File(
                Path.Combine(folder, RunFolder.LogName), formatProvider: CultureInfo.InvariantCulture,
                outputTemplate: "{Timestamp:yyyy-MM-dd HH:mm:ss.fff zzz} {Level:u3} {Message:lj}\n{Exception}").CreateLogger();
            early.ForEach(file.Write);
        }
    }

    public void Emit(LogEvent logEvent)
    {
        lock (gate)
        {
            if (file is not null) file.Write(logEvent);
            else if (early.Count < MostEarlyEvents) early.Add(logEvent);
        }
    }

    public void Dispose()
    {
        try
        {
            file?.Dispose();
        }
        catch (IOException)
        {
            // A full disk, which the command has reported already if it mattered.
        }
    }
}
