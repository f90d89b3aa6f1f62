using Akka.Event;

namespace Demon.Cluster.Hosting;

/// <summary>Replaces the logger that Akka uses while it stops, which would write among the results on standard output.</summary>
internal sealed class SilentLogger : MinimalLogger
{
    protected override void Log(object message)
    {
    }
}
