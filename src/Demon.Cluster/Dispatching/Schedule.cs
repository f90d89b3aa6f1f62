using Demon.Cluster.Wire;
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
    private const double JobSeconds = 0.1, ShortestLocalJob = 50e-6, ShortestRemoteJob = 1e-3, UnmeasuredJob = 0.5;

    // A thread takes this much of its fair share of what is left, so that jobs shrink and all threads finish together.
    private const double Bite = 0.8;

    private const double StragglerSlack = 0.03, DeliverySeconds = 2;
    private const int MostCopies = 3, MostFailures = 5, MostObjectives = 1024;

    private readonly Roster roster = new();
    private readonly List<OpenRound> rounds = [];
    private readonly Dictionary<string, ObjectiveCost> costs = [];
    private long lastLease;
    private int lastObjective;

    public IReadOnlySet<WorkerRecord> Seats => roster.Seats;

    public bool IsStarved => rounds.Count > 0 && roster.Threads == 0;

    public OpenRound Open(Round round, Action<double[]> complete, Action<string> fail)
    {
        if (!costs.TryGetValue(round.Workload.Objective, out ObjectiveCost? cost))
        {
            if (costs.Count == MostObjectives) costs.Clear();
            costs[round.Workload.Objective] = cost = new ObjectiveCost(++lastObjective);
        }

        var open = new OpenRound(round, cost, complete, fail);
        if (open.Answer is { } empty) complete(empty);
        else rounds.Add(open);
        return open;
    }

    /// <summary>Drops a round without an answer.</summary>
    public void Close(OpenRound round)
    {
        if (!rounds.Remove(round)) return;
        foreach (Lease lease in Seats.SelectMany(seat => seat.Leases.Values).Where(lease => lease.Batch.Round == round))
        {
            lease.Batch.Done = true;
            lease.WorkerRecord.Revoke(lease);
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

    public void Enlist(WorkerRecord seat, double now)
    {
        seat.Join(now);
        roster.Add(seat);
    }

    public void Discharge(WorkerRecord seat)
    {
        roster.Remove(seat);
        foreach (Lease lease in seat.Leases.Values.ToArray()) End(lease);
        FailHopelessRounds();
    }

    public void Receive(WorkerRecord seat, IWireMessage message, double now)
    {
        if (!Seats.Contains(seat)) return;
        seat.LastHeard = now;
        roster.SetSilent(seat, false);
        if (message is Holding holding) Renew(seat, holding, now);
        if (message is not IJobReply reply || !seat.Leases.TryGetValue(reply.Id, out Lease? lease)) return;

        Batch batch = lease.Batch;
        bool failed = false;
        switch (reply)
        {
            case JobDone done when done.Results.Length == batch.Cells * batch.Round.Round.Workload.Width * sizeof(double):
                if (double.IsFinite(done.Seconds)) roster.Measure(seat, batch.Round.Cost, batch.Cells, done.Seconds);
                if (!batch.Done) Accept(lease, done.Results, now);
                break;
            case JobReturned returned:
                if (returned.LacksObjective) seat.ForgetObjectives();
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
        Serve(roster.Idle, now);
        Serve(roster.Busy, now);
    }

    /// <summary>Expires the leases of silent workers, and copies stragglers to idle ones. Call it many times a second.</summary>
    public void Tick(double now)
    {
        foreach (WorkerRecord seat in Seats.Where(seat => seat.Remote && !seat.Silent && now - seat.LastHeard > leaseSeconds))
        {
            roster.SetSilent(seat, true);
            foreach (Lease lease in seat.Leases.Values.ToArray()) Expire(lease);
        }

        double mean = roster.Normalise();
        foreach (ObjectiveCost cost in costs.Values) cost.Seconds /= mean;
        FailHopelessRounds();
        Assign(now);
        if (roster.Idle.Count > 0) CopyStragglers(now);
    }

    private void Serve(LinkedList<WorkerRecord> line, double now)
    {
        // Taken once, so that all who are served together get equal shares: few large jobs share the most noise.
        double secondsLeft = 0;
        foreach (OpenRound round in rounds) secondsLeft += round.Unassigned * round.Cost.Seconds;
        for (int passedOver = 0; passedOver < line.Count && rounds.Exists(round => round.HasWork);)
        {
            WorkerRecord seat = line.First!.Value;
            OpenRound? first = null;
            long cellsLeft = 0;
            foreach (OpenRound round in rounds)
            {
                cellsLeft += round.Unassigned;
                if (first is null && round.HasWork && !round.FailedOn.Contains(seat)) first = round;
            }

            // The last cells are not queued behind a running job: they go to whichever thread is free first.
            if (line == roster.Busy && cellsLeft < roster.Threads) return;
            if (first is not null) Lend(first.Take(Size(seat, first.Cost, secondsLeft)), seat, now);
            else passedOver++;
            roster.Requeue(seat);
        }
    }

    private long Size(WorkerRecord seat, ObjectiveCost cost, double secondsLeft)
    {
        if (cost.Seconds == 0) return 1;
        double seconds = Math.Clamp(Bite * secondsLeft / roster.Speed, seat.Remote ? ShortestRemoteJob : ShortestLocalJob, JobSeconds);
        return (long)Math.Max(1, Math.Round(seconds * seat.Speed / cost.Seconds));
    }

    private void Lend(Batch batch, WorkerRecord seat, double now)
    {
        double cost = batch.Round.Cost.Seconds, expected = cost == 0 ? UnmeasuredJob : batch.Cells * cost / seat.Speed;
        double wait = seat.Leases.Count < seat.Threads ? 0 : seat.Backlog / seat.Threads;
        var lease = new Lease(++lastLease, batch, seat, now, expected, now + 2 * (wait + expected) + StragglerSlack);
        seat.Leases.Add(lease.Id, lease);
        seat.Backlog += expected;
        batch.Leases.Add(lease);
        seat.Send(lease, timeLimit);
    }

    private void CopyStragglers(double now)
    {
        Lease[] overdue = [.. Seats.SelectMany(seat => seat.Leases.Values)
            .Where(lease => lease.Batch is { Done: false, Leases.Count: < MostCopies })
            .Where(lease => now > lease.Due && lease.Batch.Leases[^1].Id == lease.Id)
            .OrderBy(lease => lease.Due)];
        foreach (Batch batch in overdue.Select(lease => lease.Batch))
        {
            WorkerRecord? free = roster.Idle.FirstOrDefault(
                seat => !batch.Round.FailedOn.Contains(seat) && !batch.Leases.Exists(held => held.WorkerRecord == seat));
            if (free is null) continue;
            Lend(batch, free, now);
            roster.Requeue(free);
        }
    }

    private void Accept(Lease winner, byte[] results, double now)
    {
        Batch batch = winner.Batch;
        batch.Done = true;
        winner.WorkerRecord.Credit(batch.Cells, now);
        foreach (Lease other in batch.Leases)
        {
            if (other.Id == winner.Id) continue;

            // It keeps its slot until it answers, so a frozen worker soon has none. An overtaken job is the only measure of a slow one.
            other.WorkerRecord.Revoke(other);
            if (other.Id < winner.Id) roster.Scale(other.WorkerRecord, 0.7);
        }

        batch.Round.Add(batch, results);
        if (batch.Round.Answer is not { } answer) return;
        rounds.Remove(batch.Round);
        batch.Round.Complete(answer);
    }

    private void Renew(WorkerRecord seat, Holding holding, double now)
    {
        if (holding.Receiving) return;
        HashSet<long> held = [.. holding.Jobs];
        foreach (Lease lost in seat.Leases.Values.Where(lease => !held.Contains(lease.Id) && now - lease.Since > DeliverySeconds).ToArray())
            Expire(lost);
    }

    private void Expire(Lease lease)
    {
        lease.WorkerRecord.Revoke(lease);
        End(lease);
    }

    private void End(Lease lease)
    {
        (WorkerRecord seat, Batch batch) = (lease.WorkerRecord, lease.Batch);
        seat.Leases.Remove(lease.Id);
        seat.Backlog = seat.Leases.Count == 0 ? 0 : seat.Backlog - lease.Expected;
        roster.Requeue(seat);
        batch.Leases.Remove(lease);
        if (!batch.Done && batch.Leases.Count == 0) batch.Round.Return(batch);
    }

    private void Fail(Lease lease, string reason)
    {
        OpenRound round = lease.Batch.Round;
        round.FailedOn.Add(lease.WorkerRecord);
        round.LastFailure = lease.WorkerRecord.Remote ? $"{reason} (on {lease.WorkerRecord.Name})" : reason;
        if (lease.Batch.Failures >= MostFailures) Abandon(round);
        FailHopelessRounds();
    }

    private void FailHopelessRounds()
    {
        if (roster.Threads == 0) return;
        foreach (OpenRound round in rounds.FindAll(round => round.FailedOn.Count > 0))
        {
            if (Seats.All(seat => seat.Silent || round.FailedOn.Contains(seat))) Abandon(round);
        }
    }

    private void Abandon(OpenRound round)
    {
        Close(round);
        round.Fail($"The objective failed on every worker that tried it. {round.LastFailure}");
    }
}
