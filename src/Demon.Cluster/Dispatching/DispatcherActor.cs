using Akka.Actor;
using Demon.Cluster.Hosting;
using Serilog;

namespace Demon.Cluster.Dispatching;

/// <summary>Runs a <see cref="Dispatcher"/>.</summary>
internal sealed class DispatcherActor(Schedule schedule, bool listening, ILogger log) : UntypedActor, IWithTimers
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(50);

    private readonly Dispatcher dispatcher = new(schedule, log);

    public ITimerScheduler Timers { get; set; } = null!;

    public static Props For(Schedule schedule, bool listening, ILogger log) =>
        Props.Create<DispatcherActor>(schedule, listening, log).WithDispatcher(InlineDispatcher.Dispatcher);

    protected override void PreStart()
    {
        if (listening) Timers.StartPeriodicTimer(nameof(Dispatcher.Tick), new Dispatcher.Tick(), TickInterval);
    }

    protected override void OnReceive(object message) => dispatcher.Receive(message);
}
