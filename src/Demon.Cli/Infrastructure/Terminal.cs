using System.Globalization;
using Serilog.Core;
using Serilog.Events;
using Serilog.Formatting.Display;
using Spectre.Console;

namespace Demon.Cli.Infrastructure;

/// <summary>Standard error: log lines, and on a terminal a live display below them.</summary>
internal sealed class Terminal : ILogEventSink
{
    /// <summary>Marks a log event that a live display shows in its own way.</summary>
    public const string ProgressProperty = "Progress";

    private readonly MessageTemplateTextFormatter formatter = new("{Message:lj}", CultureInfo.InvariantCulture);
    private readonly Lazy<IAnsiConsole?> live = new(CreateLive);

    /// <summary>Null in a batch job, a pipe or a terminal that cannot redraw.</summary>
    public IAnsiConsole? Live => live.Value;

    public void Emit(LogEvent logEvent)
    {
        using var line = new StringWriter(CultureInfo.InvariantCulture);
        line.Write(logEvent.Level switch { >= LogEventLevel.Error => "error: ", LogEventLevel.Warning => "warning: ", _ => "" });
        formatter.Format(logEvent, line);

        // Messages quote the user's files, whose control characters must not reach the terminal.
        string text =
            string.Concat(line.ToString().Select(letter => char.IsControl(letter) && letter is not ('\n' or '\t') ? '?' : letter));
        if (!live.IsValueCreated || Live is null) Console.Error.WriteLine(text);
        else if (!logEvent.Properties.ContainsKey(ProgressProperty)) Live.Write(new Text(text + "\n"));
    }

    private static IAnsiConsole? CreateLive()
    {
        if (Console.IsErrorRedirected) return null;
        IAnsiConsole console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = InteractionSupport.Yes,
        });
        return console.Profile.Capabilities.Ansi ? console : null;
    }
}
