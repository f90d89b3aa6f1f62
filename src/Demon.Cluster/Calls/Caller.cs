using System.Runtime.InteropServices;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Wire;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies.Exploring;
using Serilog;

namespace Demon.Cluster.Calls;

/// <summary>
/// Answers the rounds of one training with calls of an <see cref="ICallable"/>. It asks no question twice, keeps each answer as it comes,
/// and tries a failed call again on another worker. Its requests run on the dispatcher.
/// </summary>
/// <param name="callable">The objective.</param>
/// <param name="path">The file of its <see cref="EvaluationMemory"/>, if any.</param>
/// <param name="log">Is told the first failure that ranks last.</param>
internal sealed class Caller(ICallable callable, string? path = null, ILogger? log = null) : IDisposable
{
    // Two attempts would not do for an objective that fails at random: at one call in 100, both fail for one genome in 10,000.
    private const int Attempts = 4;

    // These are enough once a call has failed every attempt, for as long as no retry has succeeded.
    private const int AttemptsIfFailuresRepeat = 2;

    // A call that was lost with so many workers then gets one to itself, which shows whether it is the cause.
    private const int SuspectLosses = 2;

    // After so many failures in a row, a question that was answered before shows whether the objective still works at all.
    private const int SuspectFailures = 50;

    // Unless failures rank last, a round is taken apart only up to so many numbers.
    private const long MostNumbers = 1 << 20;

    private readonly Dictionary<double[], Call> unsettled = new(EvaluationMemory.SameBits);

    // The calls of each round that is with the workers. Those that have come back are null.
    private readonly Dictionary<OpenRound, Call[]> sent = [];
    private OpenRound? latest;
    private bool hasRetrySucceeded;
    private bool hasFailureLasted;
    private bool hasWarned;

    public EvaluationMemory Memory { get; } = new(callable, path);

    /// <summary>What to tell the user if there have been failures and nothing else. Otherwise null.</summary>
    public string? TotalFailure => Memory is { HasOnlyFailures: true, FirstFailure: { } first }
        ? $"Every evaluation so far has failed. The first: {callable.Describe(first.Question, first.Failure!)}"
        : null;

    /// <summary>The request for a round. It is an ordinary one if its calls are too quick or too many to be kept.</summary>
    public IRequest RequestFor(Round round, Capacity capacity, Action<double[], Capacity> complete, Action<string> fail)
    {
        bool isQuick = capacity.SecondsForEffort < callable.LeastSeconds;
        bool isLarge = (double)round.Count * round.Workload.Cost * round.Dimension > MostNumbers && !callable.FailuresRankLast;
        bool isOrdinary = isQuick || isLarge || Stints.JobIn(round.Workload.Objective) is not null;
        return isOrdinary ? new Request(round, complete, fail) : new CallsRequest(this, callable, round, complete, fail);
    }

    /// <summary>Where every call is kept, no job may be long enough for a whole stint, whose calls only its worker would see.</summary>
    public Capacity CapacityOf(Schedule schedule)
    {
        Capacity capacity = latest is null ? Capacity.Unknown : schedule.CapacityFor(latest);
        return callable.LeastSeconds > 0 ? capacity : capacity with { TimeLimit = 0 };
    }

    /// <summary>Gives the call of each question, and sends out those that are new.</summary>
    public List<Call> Ask(Schedule schedule, List<double[]> questions, CallsRequest request, bool isUrgent)
    {
        List<Call> calls = [];
        List<Call> fresh = [];
        foreach (double[] question in questions)
        {
            if (!unsettled.TryGetValue(question, out Call? call))
            {
                call = new Call(question) { Outcome = Memory.Find(question) };
                if (call.Outcome is null) fresh.Add(unsettled[question] = call);
            }

            call.Waiting.Add(request);
            calls.Add(call);
        }

        Send(schedule, [.. fresh], isUrgent);
        return calls;
    }

    /// <summary>Ends the calls for which no request waits any longer.</summary>
    public void DropUnwanted(Schedule schedule)
    {
        foreach ((OpenRound round, Call[] calls) in sent.ToArray())
        {
            Call[] open = Array.FindAll(calls, call => call is not null);
            if (open.Any(call => call.Waiting.Exists(request => !request.IsOver))) continue;
            schedule.Close(round);
            sent.Remove(round);
            foreach (Call call in open.Where(call => !call.IsControl)) unsettled.Remove(call.Question);
        }
    }

    public void Dispose() => Memory.Dispose();

    private void Send(Schedule schedule, Call[] calls, bool isUrgent)
    {
        if (calls.Length == 0) return;
        Round round = Round.Of(callable.Calls, Array.ConvertAll(calls, call => call.Question), key: 0) with { IsUrgent = isUrgent };
        OpenRound? open = null;
        open = schedule.Open(round, complete: _ => sent.Remove(open!), fail: reason => Stop(schedule, reason));
        open.Avoided = calls[0].FailedOn;
        open.RunsAlone = callable.MayEndItsWorker && calls[0].Losses >= SuspectLosses;
        open.TakeCalls = (block, done, worker) =>
        {
            Call[] ofJob = calls[block.FirstGenome..(block.FirstGenome + block.Genomes)];
            Array.Clear(calls, block.FirstGenome, block.Genomes);
            if (done is not null) Receive(schedule, ofJob, done, worker);
            else Array.ForEach(ofJob, call => Lose(schedule, call));
        };
        sent[latest = open] = calls;
    }

    private void Receive(Schedule schedule, Call[] calls, JobDone done, WorkerRecord worker)
    {
        if (calls[0].IsControl && done.Failure is null) return;

        int answered = calls.Length - done.Unanswered;
        int width = callable.Calls.Width;
        ReadOnlySpan<double> numbers = MemoryMarshal.Cast<byte, double>(done.Results);
        List<Evaluation> settled = [];
        for (int i = 0; i < answered; i++)
        {
            hasRetrySucceeded |= calls[i].FailedOn.Count > 0;
            settled.Add(new Evaluation(calls[i].Question, numbers.Slice(i * width, width).ToArray(), Failure: null));
        }

        int notBegun = done.Failure is null ? answered : answered + 1;
        Send(schedule, calls[notBegun..], isUrgent: true);
        Settle(schedule, settled);
        if (done.Failure is not null) Fail(schedule, calls[answered], done.Failure, worker);
    }

    private void Lose(Schedule schedule, Call call)
    {
        if (++call.Losses > SuspectLosses && callable.MayEndItsWorker) GiveUp(schedule, call, "It ended each worker that ran it.");
        else Send(schedule, [call], isUrgent: true);
    }

    private void Fail(Schedule schedule, Call call, string reason, WorkerRecord worker)
    {
        call.FailedOn.Add(worker);
        int attempts = hasFailureLasted && !hasRetrySucceeded ? AttemptsIfFailuresRepeat : Attempts;
        if (call.FailedOn.Count < attempts)
        {
            Send(schedule, [call], isUrgent: true);
            return;
        }

        hasFailureLasted = true;
        GiveUp(schedule, call, reason);
    }

    private void GiveUp(Schedule schedule, Call call, string reason)
    {
        if (call.IsControl)
        {
            Stop(schedule, $"Every evaluation fails now, even one that did not before: {callable.Describe(call.Question, reason)}");
        }
        else if (!callable.FailuresRankLast)
        {
            Stop(schedule, $"The objective failed each time that it was tried. {callable.Describe(call.Question, reason)}");
        }
        else
        {
            WarnOnce(call, reason);
            Settle(schedule, [new Evaluation(call.Question, Answer: null, reason)]);
            if (Memory.FailuresInARow % SuspectFailures == 0 && Memory.LastSuccess is { } good)
                Send(schedule, [new Call(good.Question) { IsControl = true }], isUrgent: true);
        }
    }

    /// <summary>Until something has succeeded, a failure may yet end the run with a message of its own.</summary>
    private void WarnOnce(Call call, string reason)
    {
        if (hasWarned || Memory.LastSuccess is null) return;
        hasWarned = true;
        log?.Warning("An evaluation failed and ranks last; no other is logged. {Failure:l}", callable.Describe(call.Question, reason));
    }

    private void Settle(Schedule schedule, List<Evaluation> evaluations)
    {
        try
        {
            Memory.Add(evaluations);
        }
        catch (IOException error)
        {
            Stop(schedule, $"Cannot keep the evaluations: {error.Message}");
            return;
        }

        foreach (Evaluation evaluation in evaluations)
        {
            if (!unsettled.Remove(evaluation.Question, out Call? call)) continue;
            call.Outcome = evaluation;
            foreach (CallsRequest request in call.Waiting) request.Settle(schedule);
        }
    }

    private void Stop(Schedule schedule, string reason)
    {
        foreach (CallsRequest request in unsettled.Values.SelectMany(call => call.Waiting)) request.Fail(reason);
        DropUnwanted(schedule);
    }
}
