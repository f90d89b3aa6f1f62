using Demon.Cluster.Wire;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>Asks for a round's answer. One of its two callbacks is called, on the dispatcher, unless the request is withdrawn.</summary>
internal interface IRequest
{
    void Open(Schedule schedule);

    void Close(Schedule schedule);

    void FailUnlessOpen(string reason);
}

/// <summary>A request whose round goes to the workers as it is.</summary>
internal sealed class Request(Round round, Action<double[], Capacity> complete, Action<string> fail) : IRequest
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

internal sealed record Withdraw(IRequest Request);

internal sealed record AddWorker(WorkerRecord Worker);

internal sealed record RemoveWorker(WorkerRecord Worker);

internal sealed record FromWorker(WorkerRecord Worker, IWireMessage Message);

internal sealed record ListWorkers(TaskCompletionSource<IReadOnlyList<WorkerStatus>> Reply);
