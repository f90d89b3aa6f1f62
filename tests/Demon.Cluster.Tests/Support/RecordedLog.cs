using System.Collections.Concurrent;
using System.Globalization;
using Serilog;
using Serilog.Core;
using Serilog.Events;

namespace Demon.Cluster.Tests.Support;

internal sealed class RecordedLog : ILogEventSink
{
    private readonly ConcurrentQueue<string> lines = new();

    public RecordedLog() => Logger = new LoggerConfiguration().WriteTo.Sink(this).CreateLogger();

    public ILogger Logger { get; }

    public static async Task Until(Func<bool> condition, Func<string> otherwise)
    {
        for (DateTime end = DateTime.UtcNow.AddSeconds(90); !condition(); await Task.Delay(10))
            Assert.True(DateTime.UtcNow < end, otherwise());
    }

    public int Count(string text) => lines.Count(line => line.Contains(text, StringComparison.Ordinal));

    public Task Shows(string text, int times = 1) => Until(() => Count(text) >= times, () => $"No '{text}' in:\n{this}");

    public void Emit(LogEvent logEvent) => lines.Enqueue(logEvent.RenderMessage(CultureInfo.InvariantCulture));

    public override string ToString() => string.Join('\n', lines);
}
