using Demon.Cluster.Wire;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>Asks for a round's answer. One of the two callbacks is called, on the dispatcher, unless the request is withdrawn.</summary>
internal sealed class Request(Round round, Action<double[], Capacity> complete, Action<string> fail)
{
    private OpenRound? open;

    public void Open(Schedule schedule) =>
        open = schedule.Open(round, answer => complete(answer, open is null ? Capacity.Unknown : schedule.CapacityFor(open)), fail);

    public void Close(Schedule schedule)
    {
        if (open is not null) schedule.Close(open);
    }

    public void FailUnlessOpen(string reason)
    {
        if (open is null) fail(reason);
    }
}

internal sealed record Withdraw(Request Request);

internal sealed record AddWorker(WorkerRecord Worker);

internal sealed record RemoveWorker(WorkerRecord Worker);

internal sealed record FromWorker(WorkerRecord Worker, IWireMessage Message);

internal sealed record ListWorkers(TaskCompletionSource<IReadOnlyList<WorkerStatus>> Reply);
