using Demon.Cluster.Dispatching;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Calls;

/// <summary>A question on its way to being settled.</summary>
internal sealed class Call(double[] question)
{
    public double[] Question => question;

    /// <summary>Whether it repeats a settled question, only to see that the objective still works.</summary>
    public bool IsControl { get; init; }

    public Evaluation? Outcome { get; set; }

    /// <summary>A request is listed as often as it has asked the question.</summary>
    public List<CallsRequest> Waiting { get; } = [];

    /// <summary>How many workers were lost while they held it.</summary>
    public int Losses { get; set; }

    /// <summary>The worker of each attempt that has failed.</summary>
    public List<WorkerRecord> FailedOn { get; } = [];
}

/// <summary>A request for a round that a <see cref="Caller"/> answers call by call.</summary>
internal sealed class CallsRequest(Caller caller, ICallable callable, Round round, Action<double[], Capacity> complete, Action<string> fail)
    : IRequest
{
    private readonly List<Call> calls = [];
    private int unsettled;

    /// <summary>Whether it has been answered, has failed, or has been withdrawn.</summary>
    public bool IsOver { get; private set; }

    public void Open(Schedule schedule)
    {
        // A first evaluation without answers shows which questions the round has.
        List<double[]> questions = [];
        Evaluate(question =>
        {
            questions.Add(question);
            return null;
        });

        calls.AddRange(caller.Ask(schedule, questions, this, round.IsUrgent));
        unsettled = calls.Count(call => call.Outcome is null);
        if (unsettled == 0) Complete(schedule);
    }

    public void Close(Schedule schedule)
    {
        IsOver = true;
        caller.DropUnwanted(schedule);
    }

    public void FailUnlessOpen(string reason) => Fail(reason);

    public void Fail(string reason)
    {
        if (IsOver) return;
        IsOver = true;
        fail(reason);
    }

    /// <summary>One of its calls has its outcome.</summary>
    public void Settle(Schedule schedule)
    {
        if (--unsettled == 0 && !IsOver) Complete(schedule);
    }

    private void Complete(Schedule schedule)
    {
        // A budget begins with its start alone, and that may be the one place where the objective fails.
        if (round.Count > 1 && caller.TotalFailure is { } reason)
        {
            Fail(reason);
            return;
        }

        int next = 0;
        double[] answer = Evaluate(_ => calls[next++].Outcome!.Answer);
        IsOver = true;
        complete(answer, caller.CapacityOf(schedule));
    }

    private double[] Evaluate(Func<double[], double[]?> ask) => round.Evaluate(callable.EvaluatorOf(round.Workload, ask));
}
