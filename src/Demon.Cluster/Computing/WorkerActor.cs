using Akka.Actor;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Computing;

/// <summary>
/// Feeds a node's compute threads, in the coordinator's process and on every worker alike. The threads reply by themselves.
/// </summary>
internal sealed class WorkerActor(ComputeThreads threads) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan WatchInterval = TimeSpan.FromMilliseconds(250);

    private readonly ProcessClock clock = new();

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(ComputeThreads threads) => Props.Create<WorkerActor>(threads).WithDispatcher(InlineDispatcher.Dispatcher);

    protected override void PreStart() => Timers.StartPeriodicTimer(nameof(Watch), new Watch(), WatchInterval);

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Job job: threads.Accept(job); break;
            case Revoke revoke: threads.Revoke(revoke.Id); break;
            case Watch: threads.EnforceTimeLimits(clock.Read()); break;
        }
    }

    private sealed record Watch;
}
