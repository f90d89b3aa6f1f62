using Akka.Actor;
using Demon.Cluster.Network;
using Demon.Cluster.Standbys;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Membership;

/// <summary>
/// The time for which a node leads a run. It keeps a member running, and looks for a rival: after a split, each side has a coordinator.
/// They compute the same bytes in folders of their own, so that does no harm. When they meet, the one that is behind gives way.
/// </summary>
internal sealed class Leadership : IAsyncDisposable
{
    private static readonly TimeSpan CloseLimit = TimeSpan.FromSeconds(3);

    private readonly CancellationTokenSource ending = new();
    private readonly CancellationTokenSource givingWay = new();
    private readonly CancellationToken interruption;
    private readonly TimeSpan interval;
    private readonly Task serving;

    /// <param name="coordinator">The node that leads.</param>
    /// <param name="dispatcher">Is given the workers.</param>
    /// <param name="check">What workers and standbys must pass.</param>
    /// <param name="interruption">If this is cancelled at the end, the run was stopped on purpose.</param>
    /// <exception cref="SetupException">Akka could not start.</exception>
    public Leadership(CoordinatorNode coordinator, IActorRef dispatcher, AdmissionCheck check, CancellationToken interruption)
    {
        this.interruption = interruption;
        Coordinator = coordinator;
        Dispatcher = dispatcher;
        Check = check;
        Standbys = new StandbySet(coordinator);
        interval = TimeSpan.FromSeconds(coordinator.Node.Config.Heartbeat);
        coordinator.Leadership = this;
        coordinator.StartMember().JoinItself();
        serving = Task.WhenAll(KeepMemberAsync(), LookForRivalsAsync());
    }

    public CoordinatorNode Coordinator { get; }

    public IActorRef Dispatcher { get; }

    public AdmissionCheck Check { get; }

    public StandbySet Standbys { get; }

    /// <summary>The address of the coordinator to which this one gives way, once there is one.</summary>
    public string? Rival { get; private set; }

    /// <summary>Cancelled when there is a <see cref="Rival"/>.</summary>
    public CancellationToken GivingWay => givingWay.Token;

    /// <summary>Brings the standbys' copies up to date, lets them and the workers go, and stops the member.</summary>
    public async ValueTask DisposeAsync()
    {
        await ending.CancelAsync().ConfigureAwait(false);
        await serving.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        if (Rival is null) await Standbys.FinishCopiesAsync().ConfigureAwait(false);

        // A run that fails here, as on a full disk, may well go on elsewhere.
        bool finished = Coordinator.Files?.IsFinished == true;
        bool stopped = (interruption.IsCancellationRequested || Rival is not null) && !finished;
        bool handsOver = !stopped && !finished && Standbys.Current.Any(standby => standby.HasCopy);
        if (handsOver)
            Coordinator.Log.Warning("The run has failed here, so a standby takes it over. Come back with demon standby, not with resume");
        if (Coordinator.Member is { Singleton.IsCompleted: true } member)
        {
            var close = new WorkerRegistryActor.Close(new Closing(RunEnded: !stopped && !handsOver, stopped));
            (await member.Singleton.ConfigureAwait(false)).Tell(close, ActorRefs.NoSender);
            await Task.WhenAny(close.AllLeft.Task, Task.Delay(CloseLimit)).ConfigureAwait(false);
        }

        Coordinator.Leadership = null;
        await Coordinator.StopMemberAsync(leave: handsOver).ConfigureAwait(false);
        ending.Dispose();
        givingWay.Dispose();
    }

    private async Task KeepMemberAsync()
    {
        while (true)
        {
            await Coordinator.Member!.System.WhenTerminated.WaitAsync(ending.Token).ConfigureAwait(false);
            try
            {
                Coordinator.StartMember().JoinItself();
                Coordinator.Log.Warning("This coordinator was cut off from the cluster; it goes on, and its workers join it again");
            }
            catch (SetupException error)
            {
                Coordinator.Log.Warning("{Reason:l} Trying again.", error.Message.TrimEnd('.') + ".");
                await Task.Delay(5 * interval, ending.Token).ConfigureAwait(false);
            }
        }
    }

    private async Task LookForRivalsAsync()
    {
        Dictionary<string, Task> asking = [];
        while (Rival is null)
        {
            await Task.Delay(interval, ending.Token).ConfigureAwait(false);
            if (Coordinator.Files is null) continue;
            foreach (string address in Coordinator.Addresses.Skip(1).Except(Standbys.Current.Select(standby => standby.Address)))
            {
                if (asking.GetValueOrDefault(address) is null or { IsCompleted: true }) asking[address] = CompareWithAsync(address);
            }
        }
    }

    private async Task CompareWithAsync(string address)
    {
        Greeting other;
        try
        {
            var scout = new Scout(Coordinator.Node);
            other =
                (await scout.AskAsync(HostPort.Parse(address, "ask"), Coordinator.Greet(), ending.Token).ConfigureAwait(false)).Greeting;
        }
        catch (Exception error) when (error is IOException or SetupException)
        {
            // It may come back.
            return;
        }

        Greeting own = Coordinator.Greet();
        if (other.Run is not null && other.Run != own.Run) Coordinator.Others.Forget([address]);
        if (!other.Leads || other.Run != own.Run) return;

        // Two that are level must still agree on one.
        bool isBehind = own.Progress < other.Progress || (own.Progress == other.Progress && own.Uid < other.Uid);
        if (!isBehind || Rival is not null || ending.IsCancellationRequested) return;
        Rival = address;
        Coordinator.Log.Warning("{Address:l} coordinates this run too, and is not behind; this one becomes its standby", address);
        await givingWay.CancelAsync().ConfigureAwait(false);
    }
}
