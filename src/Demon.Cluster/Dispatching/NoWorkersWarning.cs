using Serilog;

namespace Demon.Cluster.Dispatching;

/// <summary>Tells the user when work waits and no worker is there: at once, and then once a minute.</summary>
internal sealed class NoWorkersWarning(ILogger log)
{
    private const double RepeatSeconds = 60;

    private double due;

    public void Update(bool lacksWorkers, double now)
    {
        if (!lacksWorkers)
        {
            due = now;
        }
        else if (now >= due)
        {
            due = now + RepeatSeconds;
            log.Warning("No workers are connected; waiting for one to join");
        }
    }
}
