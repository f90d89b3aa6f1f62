using System.Collections.Immutable;
using Demon.Cluster.Hosting;
using Demon.Cluster.Membership;
using Demon.Cluster.Wire;

namespace Demon.Cluster.Standbys;

internal enum StandbyState
{
    /// <summary>It cannot take over yet: its first copy is on its way, or it is joining the cluster.</summary>
    Joining,
    Ready,
    Silent,
}

/// <summary>A standby at one moment.</summary>
/// <param name="Name">Its host and process.</param>
/// <param name="Address">Where it listens.</param>
/// <param name="State">Whether it could take over.</param>
/// <param name="GenerationsBehind">What the coordinator's checkpoints hold and the standby's do not.</param>
/// <param name="SecondsBehind">The age of its copy; NaN if it has none.</param>
internal sealed record StandbyStatus(string Name, string Address, StandbyState State, long GenerationsBehind, double SecondsBehind);

/// <summary>The standbys of the coordinator that leads. One thread changes the set, and any may read it.</summary>
internal sealed class StandbySet(CoordinatorNode coordinator)
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(20);

    public ImmutableList<CopySender> Current { get; private set; } = [];

    /// <summary>Starts to send a standby its copy.</summary>
    public CopySender Add(string name, string address, Action<IWireMessage> send)
    {
        var standby = new CopySender(name, address, coordinator, send);
        Current = Current.Add(standby);
        _ = Task.Run(standby.RunAsync);
        return standby;
    }

    public void Remove(CopySender standby)
    {
        Current = Current.Remove(standby);
        standby.Stop();
    }

    public StandbyStatus[] Statuses()
    {
        string[] members = [.. coordinator.Member?.ReachablePeers ?? []];
        StandbyState StateOf(CopySender standby) => standby.IsSilent ? StandbyState.Silent
            : standby.HasCopy && members.Contains(standby.Address) ? StandbyState.Ready : StandbyState.Joining;
        return [.. Current.Select(standby => new StandbyStatus(
            standby.Name, standby.Address, StateOf(standby),
            GenerationsBehind: Math.Max(0, (coordinator.Files?.CountProgress() ?? 0) - standby.Progress),
            SecondsBehind: ProcessClock.Wall - standby.CopiedAt ?? double.NaN))];
    }

    /// <summary>Waits until each standby that still answers has the folder as it is now.</summary>
    public async Task FinishCopiesAsync()
    {
        // Just after a takeover, the other members have yet to apply. Unless they hear how the run ended, they would take it over.
        double deadline = ProcessClock.Wall + coordinator.Node.Config.LostAfter;
        while (true)
        {
            ImmutableList<CopySender> standbys = Current;
            standbys.ForEach(standby => standby.Finish());
            IEnumerable<string> missing = coordinator.Member?.ReachablePeers.Except(standbys.Select(standby => standby.Address)) ?? [];
            bool awaitsMember = missing.Any() && ProcessClock.Wall < deadline;
            if (!awaitsMember && standbys.TrueForAll(standby => standby.HasEnded || standby.IsSilent)) return;
            await Task.Delay(PollInterval).ConfigureAwait(false);
        }
    }
}
