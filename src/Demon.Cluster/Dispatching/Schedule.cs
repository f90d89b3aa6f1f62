using Demon.Cluster.Wire;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Dispatching;

/// <summary>
/// Who computes what: the dispatcher's state, without an actor or a clock. Messages may be lost, repeated or late; the first result
/// of a batch counts and any other is ignored. Call <see cref="Assign"/> after every change.
/// </summary>
/// <param name="leaseSeconds">How long a worker may be silent before its jobs go to others.</param>
/// <param name="timeLimit">Seconds that one job may run.</param>
internal sealed class Schedule(double leaseSeconds, double timeLimit)
{
    private const double UnmeasuredJob = 0.5;
    private const double StragglerSlack = 0.03, DeliverySeconds = 2;
    private const int MostCopies = 3, MostFailures = 5, MostObjectives = 1024;

    private readonly WorkerSet workers = new();
    private readonly List<OpenRound> rounds = [];
    private readonly Dictionary<string, ObjectiveCost> costs = [];
    private long lastLease;
    private long lastRound;
    private int lastObjective;

    public IReadOnlySet<WorkerRecord> Workers => workers.All;

    public bool LacksWorkers => rounds.Count > 0 && workers.Threads == 0;

    /// <summary>What the workers can do, by the time that this round's objective has taken.</summary>
    public Capacity CapacityFor(OpenRound open)
    {
        Workload workload = open.Round.Workload;
        return new Capacity(Math.Max(1, workers.Threads), open.Cost.Seconds * workload.Segments / workload.Cost, timeLimit);
    }

    public OpenRound Open(Round round, Action<double[]> complete, Action<string> fail)
    {
        if (!costs.TryGetValue(round.Workload.Objective, out ObjectiveCost? cost))
        {
            if (costs.Count == MostObjectives) costs.Clear();
            costs[round.Workload.Objective] = cost = new ObjectiveCost(++lastObjective);
        }

        var open = new OpenRound(round, cost, complete, fail) { Id = ++lastRound, Workers = workers.All.Count };
        if (open.Answer is { } empty) complete(empty);
        else rounds.Insert(round.IsUrgent ? rounds.FindLastIndex(other => other.Round.IsUrgent) + 1 : rounds.Count, open);
        return open;
    }

    /// <summary>Drops a round without an answer.</summary>
    public void Close(OpenRound round)
    {
        if (!rounds.Remove(round)) return;
        foreach (Lease lease in Workers.SelectMany(worker => worker.Leases.Values).Where(lease => lease.JobBlock.Round == round))
        {
            lease.JobBlock.Done = true;
            lease.Worker.Jobs.Revoke(lease);
        }
    }

    public void FailAll(string reason)
    {
        foreach (OpenRound round in rounds.ToArray())
        {
            Close(round);
            round.Fail(reason);
        }
    }

    public void AddWorker(WorkerRecord worker, double now)
    {
        worker.Join(now);
        workers.Add(worker);
    }

    public void RemoveWorker(WorkerRecord worker)
    {
        workers.Remove(worker);
        foreach (Lease lease in worker.Leases.Values.ToArray())
        {
            if (lease.JobBlock is { Done: false, Round.IsOfCalls: true } calls) Conclude(calls, done: null, worker);
            End(lease);
        }

        FailRoundsThatFailedEverywhere();
    }

    public void Receive(WorkerRecord worker, IWireMessage message, double now)
    {
        if (!Workers.Contains(worker)) return;
        worker.LastHeard = now;
        workers.SetSilent(worker, false);
        if (message is Heartbeat heartbeat) Renew(worker, heartbeat, now);
        if (message is not IJobReply reply || !worker.Leases.TryGetValue(reply.Id, out Lease? lease)) return;

        JobBlock batch = lease.JobBlock;
        bool failed = false;
        switch (reply)
        {
            case JobDone done when batch.IsAnsweredBy(done):
                if (double.IsFinite(done.Seconds) && done.Failure is null)
                    workers.Measure(worker, batch.Round.Cost, batch.Cells - done.Unanswered, done.Seconds);
                if (!batch.Done) Accept(lease, done, now);
                break;
            case JobReturned returned:
                if (returned.LacksObjective) worker.Jobs.ForgetSent();
                break;
            default:
                failed = !batch.Done;
                break;
        }

        if (failed) batch.Failures++;
        End(lease);
        if (failed) Fail(lease, (reply as JobFailed)?.Reason ?? "Its result had the wrong size.");
    }

    /// <summary>Fills free slots: idle threads first, then a next job for each busy one.</summary>
    public void Assign(double now)
    {
        Serve(workers.Idle, now);
        Serve(workers.Busy, now);
    }

    /// <summary>Expires the leases of silent workers, and copies stragglers to idle ones. Call it many times a second.</summary>
    public void Tick(double now)
    {
        foreach (WorkerRecord worker in Workers.Where(worker => worker.Remote && !worker.Silent && now - worker.LastHeard > leaseSeconds))
        {
            workers.SetSilent(worker, true);
            foreach (Lease lease in worker.Leases.Values.ToArray()) Expire(lease);
        }

        double mean = workers.Normalise();
        foreach (ObjectiveCost cost in costs.Values) cost.Seconds /= mean;
        FailRoundsThatFailedEverywhere();
        Assign(now);
        if (workers.Idle.Count > 0) CopyStragglers(now);
    }

    private void Serve(LinkedList<WorkerRecord> queue, double now)
    {
        // Taken once, so that all who are served together get equal shares: few large jobs share the most noise.
        double secondsLeft = 0;
        foreach (OpenRound round in rounds) secondsLeft += round.Unassigned * round.Cost.Seconds;
        for (int passedOver = 0; passedOver < queue.Count && rounds.Exists(round => round.HasWork);)
        {
            WorkerRecord worker = queue.First!.Value;

            // The last cells are not queued behind a running job: they go to whichever thread is free first.
            if (queue == workers.Busy && rounds.Sum(round => round.Unassigned) < workers.Threads) return;
            if (RoundFor(worker) is { } chosen) Grant(NextBatch(chosen, worker, secondsLeft), worker, now);
            else passedOver++;
            workers.Requeue(worker);
        }
    }

    /// <summary>
    /// The first round that a worker can serve. A slow worker leaves a little urgent work to others, if there is more to do.
    /// </summary>
    private OpenRound? RoundFor(WorkerRecord worker)
    {
        bool CanServe(OpenRound round) => round.HasWork && !round.FailedOn.Contains(worker) && !IsLeftToOthers(round, worker);
        OpenRound? first = rounds.Find(CanServe);
        if (worker.RunsOneAlone || (first is { RunsAlone: true } && worker.Load > 0)) return null;
        if (first is not { Round.IsUrgent: true } || !workers.IsSlow(worker)) return first;
        long urgentCells = rounds.Where(round => round.Round.IsUrgent).Sum(round => round.Unassigned);
        if (urgentCells >= workers.Threads) return first;
        return rounds.Find(round => !round.Round.IsUrgent && CanServe(round)) ?? first;
    }

    private bool IsLeftToOthers(OpenRound round, WorkerRecord worker) => round.Avoided.Contains(worker)
        && Workers.Any(other => !other.Silent && !round.Avoided.Contains(other) && !round.FailedOn.Contains(other));

    private JobBlock NextBatch(OpenRound round, WorkerRecord worker, double secondsLeft)
    {
        worker.Team = round.IsOfCalls ? 1 : JobSizes.Team(worker, workers, round.Cost);
        double seconds = JobSizes.Seconds(worker, workers, secondsLeft, timeLimit);
        if (round.IsOfCalls) seconds = Math.Min(seconds, JobSizes.SecondsOfCalls);
        double cellsEach = round.Cost.Seconds == 0 ? 1 : Math.Round(seconds * worker.Speed / round.Cost.Seconds);
        return round.Take((long)cellsEach, worker.Team);
    }

    private void Grant(JobBlock batch, WorkerRecord worker, double now)
    {
        int threads = Math.Min(worker.Team, batch.Cells);
        double cost = batch.Round.Cost.Seconds;
        double expected = cost == 0 ? UnmeasuredJob : JobSizes.DivideUp(batch.Cells, threads) * cost / worker.Speed;
        double wait = worker.Load + threads <= worker.Threads ? 0 : worker.Backlog / worker.Threads;
        var lease = new Lease(++lastLease, batch, worker, threads, now, expected, now + 2 * (wait + expected) + StragglerSlack);
        worker.Hold(lease);
        batch.Leases.Add(lease);
        worker.Jobs.Send(lease, timeLimit);
    }

    private void CopyStragglers(double now)
    {
        // A call that is late is far more often a long one than one on a slow worker, and its copy would be as dear.
        Lease[] overdue = [.. Workers.SelectMany(worker => worker.Leases.Values)
            .Where(lease => lease.JobBlock is { Done: false, Leases.Count: < MostCopies, Round.IsOfCalls: false })
            .Where(lease => now > lease.Due && lease.JobBlock.Leases[^1].Id == lease.Id)
            .OrderBy(lease => lease.Due)];
        foreach (JobBlock batch in overdue.Select(lease => lease.JobBlock))
        {
            WorkerRecord? free = workers.Idle.FirstOrDefault(
                worker => !batch.Round.FailedOn.Contains(worker) && !batch.Leases.Exists(held => held.Worker == worker));
            if (free is null) continue;
            free.Team = JobSizes.Team(free, workers, batch.Round.Cost);
            Grant(batch, free, now);
            workers.Requeue(free);
        }
    }

    private void Accept(Lease winner, JobDone done, double now)
    {
        JobBlock batch = winner.JobBlock;
        winner.Worker.Evaluations.Add(batch.Cells - done.Unanswered, now);
        foreach (Lease other in batch.Leases)
        {
            if (other.Id == winner.Id) continue;

            // It keeps its slot until it answers, so a frozen worker soon has none. An overtaken job is the only measure of a slow one.
            other.Worker.Jobs.Revoke(other);
            if (other.Id < winner.Id) workers.Scale(other.Worker, 0.7);
        }

        Conclude(batch, done, winner.Worker);
    }

    private void Conclude(JobBlock batch, JobDone? done, WorkerRecord worker)
    {
        batch.Done = true;
        batch.Round.TakeCalls?.Invoke(batch.Block, done, worker);
        batch.Round.Add(batch, done?.Results ?? new byte[batch.ResultBytes]);
        if (batch.Round.Answer is not { } answer) return;
        rounds.Remove(batch.Round);
        batch.Round.Complete(answer);
    }

    private void Renew(WorkerRecord worker, Heartbeat heartbeat, double now)
    {
        if (heartbeat.Receiving) return;
        HashSet<long> held = [.. heartbeat.Jobs];
        Lease[] lost = [.. worker.Leases.Values.Where(lease => !held.Contains(lease.Id) && now - lease.Since > DeliverySeconds)];
        foreach (Lease lease in lost) Expire(lease);
    }

    private void Expire(Lease lease)
    {
        lease.Worker.Jobs.Revoke(lease);
        End(lease);
    }

    private void End(Lease lease)
    {
        WorkerRecord worker = lease.Worker;
        JobBlock batch = lease.JobBlock;
        worker.Release(lease);
        workers.Requeue(worker);
        batch.Leases.Remove(lease);
        if (!batch.Done && batch.Leases.Count == 0) batch.Round.Return(batch);
    }

    private void Fail(Lease lease, string reason)
    {
        OpenRound round = lease.JobBlock.Round;
        round.FailedOn.Add(lease.Worker);
        round.LastFailure = lease.Worker.Remote ? $"{reason} (on {lease.Worker.Name})" : reason;
        if (lease.JobBlock.Failures >= MostFailures) Abandon(round);
        FailRoundsThatFailedEverywhere();
    }

    private void FailRoundsThatFailedEverywhere()
    {
        if (workers.Threads == 0) return;
        foreach (OpenRound round in rounds.FindAll(round => round.FailedOn.Count > 0))
        {
            if (Workers.All(worker => worker.Silent || round.FailedOn.Contains(worker))) Abandon(round);
        }
    }

    private void Abandon(OpenRound round)
    {
        Close(round);
        round.Fail($"The objective failed on every worker that tried it. {round.LastFailure}");
    }
}
