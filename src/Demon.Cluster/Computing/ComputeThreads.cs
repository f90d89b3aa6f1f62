using System.Collections.Concurrent;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;
using Demon.Evolution.Strategies.Exploring;

namespace Demon.Cluster.Computing;

/// <summary>
/// The dedicated threads of one worker, with their queue. On the thread pool, computing would starve the actors' heartbeats.
/// One actor calls the methods; the threads call <c>reply</c>, once for each job.
/// </summary>
internal sealed class ComputeThreads : IDisposable
{
    public const int MostThreads = 4096;

    // Longer than the pause between two quick generations; waking a sleeping thread costs a tenth of this.
    private const double SpinSeconds = 500e-6;

    private readonly ConcurrentQueue<Part> queue = new();
    private readonly ConcurrentDictionary<long, Assignment> held = new();
    private readonly SemaphoreSlim queued = new(0);
    private readonly JobReader jobs;
    private readonly Action<IJobReply> reply;
    private readonly Slot[] slots;
    private volatile bool stopped;
    private long evaluatorTicks;

    public ComputeThreads(int count, Func<string, IEvaluator> build, Action<IJobReply> reply)
    {
        jobs = new JobReader(Stints.Serving(build));
        this.reply = reply;
        slots = new Slot[count];
        for (int i = 0; i < count; i++) slots[i] = Start();
    }

    /// <summary>The time that all threads together have spent in the evaluator, on jobs that they finished.</summary>
    public TimeSpan EvaluatorTime => TimeSpan.FromTicks(Interlocked.Read(ref evaluatorTicks));

    /// <summary>The last exception that the objective threw here.</summary>
    public Exception? LastThrown { get; private set; }

    public long[] Held => [.. held.Keys];

    public void Accept(Job job)
    {
        if (jobs.Read(job) is not { } assignment)
        {
            reply(new JobReturned(job.Id, LacksObjective: true));
            return;
        }

        if (!held.TryAdd(job.Id, assignment)) return;
        for (int part = 0; part < job.Parts; part++) queue.Enqueue(new Part(assignment, part));
        queued.Release(job.Parts);
    }

    public void Revoke(long id) => held.GetValueOrDefault(id)?.Revoke();

    /// <summary>Fails the jobs that are past their time limit. A thread cannot be killed, so theirs are abandoned and replaced.</summary>
    public void EnforceTimeLimits(double now)
    {
        for (int i = 0; i < slots.Length; i++)
        {
            if (Volatile.Read(ref slots[i].Running) is not { } running) continue;
            RunningScore score = slots[i].Score!;
            if (running.Seen?.Calls != score.Calls) running.Seen = (score.Calls, now);
            if (now - running.Seen.Value.Time <= running.Assignment.Job.TimeLimit * score.Genomes || !slots[i].Release(running)) continue;
            slots[i] = Start();
            running.Assignment.Overrun(score.Subject);
            Finish(running);
        }
    }

    public void Dispose()
    {
        stopped = true;
        foreach (Assignment assignment in held.Values) assignment.Revoke();
        queued.Release(slots.Length);
    }

    private Slot Start()
    {
        var slot = new Slot();
        new Thread(() => Work(slot)) { IsBackground = true, Name = "demon compute" }.Start();
        return slot;
    }

    private void Work(Slot slot)
    {
        slot.Score = RunningScore.OfThisThread;
        while (Take() is { } part)
        {
            Volatile.Write(ref slot.Running, part);
            Exception? thrown = part.Assignment.RunPart(part.Number);
            if (!slot.Release(part) || stopped) return;
            if (thrown is not null) LastThrown = thrown;
            InlineDispatcher.Begin();
            Finish(part);
            InlineDispatcher.Finish();
        }
    }

    private void Finish(Part part)
    {
        if (part.Assignment.EndPart() is not { } outcome) return;
        if (outcome is JobDone done) Interlocked.Add(ref evaluatorTicks, (long)(done.Seconds * TimeSpan.TicksPerSecond));

        // In this order, a heartbeat that no longer lists a job cannot overtake the job's reply.
        reply(outcome);
        held.TryRemove(outcome.Id, out _);
    }

    private Part? Take()
    {
        for (double end = ProcessClock.Wall + SpinSeconds; queued.CurrentCount == 0 && ProcessClock.Wall < end;) Thread.Yield();
        queued.Wait();
        return !stopped && queue.TryDequeue(out Part? part) ? part : null;
    }

    /// <summary>One thread's share of a job.</summary>
    private sealed record Part(Assignment Assignment, int Number)
    {
        /// <summary>When the worker first saw it running, or in its present call of an objective, by the worker's clock.</summary>
        public (long Calls, double Time)? Seen { get; set; }
    }

    private sealed class Slot
    {
        public Part? Running;
        public RunningScore? Score;

        /// <summary>True for the first to ask, the thread or its time limit: that one ends the part.</summary>
        public bool Release(Part part) => ReferenceEquals(Interlocked.CompareExchange(ref Running, null, part), part);
    }
}
