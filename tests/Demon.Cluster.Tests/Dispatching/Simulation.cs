using Demon.Cluster.Computing;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Tests.Support;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Tests.Dispatching;

/// <summary>The real schedule with imitation workers, in simulated time, on a network that drops, repeats and reorders messages.</summary>
internal sealed class Simulation
{
    public const double LeaseSeconds = 5;

    private readonly PriorityQueue<Action, (double Time, long Order)> agenda = new();
    private readonly Random random;
    private long planned;

    public Simulation(int seed = 1)
    {
        random = new Random(seed);
        Every(0.05, () => Schedule.Tick(Now));
    }

    public Schedule Schedule { get; } = new(LeaseSeconds, double.PositiveInfinity);

    public double Now { get; private set; }

    /// <summary>The chance that a message is lost, and also that it is repeated.</summary>
    public double Faults { get; init; }

    /// <summary>Each message takes a random time up to this.</summary>
    public double Delay { get; init; } = 1e-4;

    /// <summary>If true, each message takes the whole <see cref="Delay"/>, so that none overtakes another.</summary>
    public bool KeepsOrder { get; init; }

    /// <summary>If true, the time of each part of a job is exponentially distributed about its mean.</summary>
    public bool CostsVary { get; init; }

    public void After(double seconds, Action action) => agenda.Enqueue(action, (Now + seconds, planned++));

    public Worker Join(int threads, double secondsPerCell)
    {
        var worker = new Worker(this, threads, secondsPerCell);
        Schedule.AddWorker(worker.WorkerRecord, Now);
        return worker;
    }

    /// <summary>Evaluates rounds at once. Each outcome is the answer's bits or the failure's message, and comes exactly once.</summary>
    public object[] Run(params Round[] rounds)
    {
        object[] outcomes = new object[rounds.Length];
        foreach ((int i, Round round) in rounds.Index())
            Schedule.Open(round, answer => Record(i, Bowl.Bits(answer)), reason => Record(i, reason));
        for (double end = Now + 100_000; Array.IndexOf(outcomes, null) >= 0;)
        {
            Schedule.Assign(Now);
            agenda.TryDequeue(out Action? next, out var at);
            Assert.True((Now = at.Time) < end, "The rounds never ended.");
            next!();
        }

        return outcomes;

        void Record(int i, object outcome) => Assert.Null(Interlocked.Exchange(ref outcomes[i], outcome));
    }

    private void Every(double seconds, Action action) => After(seconds, () =>
    {
        action();
        Every(seconds, action);
    });

    private void Transmit(Action delivery)
    {
        if (random.NextDouble() >= Faults) After(KeepsOrder ? Delay : Delay * random.NextDouble(), delivery);
        if (random.NextDouble() < Faults) After(Delay * random.NextDouble(), delivery);
    }

    internal sealed class Worker
    {
        private readonly Simulation world;
        private readonly JobReader jobs = new(Bowl.Parse);
        private readonly Dictionary<long, Assignment> held = [];
        private readonly PriorityQueue<int, double> freeAt;
        private readonly double secondsPerCell;
        private bool receiving;

        public Worker(Simulation world, int threads, double secondsPerCell)
        {
            (this.world, this.secondsPerCell) = (world, secondsPerCell);
            freeAt = new(Enumerable.Range(0, threads).Select(thread => (thread, 0.0)));
            WorkerRecord = new WorkerRecord("imitation", threads, remote: true, message => world.Transmit(() => Hear(message)));
            world.Every(1, () =>
            {
                Say(new Heartbeat([.. held.Keys], receiving));
                receiving = false;
            });
        }

        public WorkerRecord WorkerRecord { get; }

        public List<Job> Jobs { get; } = [];

        /// <summary>Neither hears nor is heard.</summary>
        public bool Cut { get; set; }

        /// <summary>Beats, but finishes no job that it takes.</summary>
        public bool Stuck { get; set; }

        public bool Broken { get; set; }

        public double BusySeconds => Jobs.Sum(job => job.Count * job.Segments * secondsPerCell);

        private void Say(IWireMessage message)
        {
            if (!Cut) world.Transmit(() => world.Schedule.Receive(WorkerRecord, message, world.Now));
        }

        private void Hear(IWireMessage message)
        {
            if (Cut) return;
            if (message is Revoke revoke) held.GetValueOrDefault(revoke.Id)?.Revoke();
            if (message is not Job job) return;
            receiving = true;
            if (jobs.Read(job) is not { } assignment) Say(new JobReturned(job.Id, LacksObjective: true));
            else if (held.TryAdd(job.Id, assignment) && !Stuck) Compute(job);
        }

        private void Compute(Job job)
        {
            Jobs.Add(job);
            double end = world.Now;
            double seconds = 0;
            for (int part = 0; part < job.Parts; part++)
            {
                freeAt.TryDequeue(out int thread, out double free);
                double luck = world.CostsVary ? -Math.Log(1 - world.random.NextDouble()) : 1;
                double partSeconds = luck * (job.FirstCellOf(part + 1) - job.FirstCellOf(part)) * secondsPerCell;
                double partEnd = Math.Max(free, world.Now) + partSeconds;
                seconds += partSeconds;
                freeAt.Enqueue(thread, partEnd);
                end = Math.Max(end, partEnd);
            }

            world.After(end - world.Now, () =>
            {
                held.Remove(job.Id, out Assignment? assignment);
                IJobReply reply = Broken ? new JobFailed(job.Id, "out of order") : assignment!.Run(out _);
                Say(reply is JobDone done ? done with { Seconds = seconds } : reply);
            });
        }
    }
}
