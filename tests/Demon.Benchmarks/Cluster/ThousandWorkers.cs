using Akka.Actor;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Wire;
using Demon.Evolution;
using Demon.Evolution.Rounds;
using Serilog.Core;

namespace Demon.Benchmarks.Cluster;

/// <summary>The real coordinator and dispatcher, in real time, with a thousand imitation workers that only wait.</summary>
internal sealed class ThousandWorkers : IProblem
{
    private const int Workers = 1000, Population = 100_000, Generations = 3, Dimension = 80;

    // A genome takes this long at speed 1, and a message this long each way.
    private const double JobSeconds = 0.1, Latency = 1e-3;

    private readonly PriorityQueue<(WorkerRecord WorkerRecord, Job Job, double Seconds), double> running = new();
    private readonly HashSet<(ulong, long)> delivered = [];
    private double usefulSeconds, firstJob;

    public SearchSpace Space { get; } = new(new double[Dimension], [.. Enumerable.Repeat(1.0, Dimension)]);

    public int MaxLevel => 0;

    public static Task RunAsync() => new ThousandWorkers().MeasureAsync();

    public Workload Scoring(int level) => new("imitation", 1, Tally.Width);

    public Workload Selection(int level) => Scoring(level);

    public Workload Validation(double[] champion) => Scoring(0);

    private async Task MeasureAsync()
    {
        var system = ActorSystem.Create(Hocon.SystemName, Hocon.Local);
        var schedule = new Schedule(leaseSeconds: 5, double.PositiveInfinity);
        IActorRef dispatcher = system.ActorOf(DispatcherActor.For(schedule, listening: true, Logger.None));
        var random = new Random(1);
        for (int i = 0; i < Workers; i++) dispatcher.Tell(new AddWorker(Imitate(speed: Math.Pow(2, 2 * random.NextDouble() - 1))));

        double busy = 0;
        var training = new Training(
            this, new SearchSettings { Algorithm = Algorithm.Genetic, Population = Population, Generations = Generations });
        var request = new TrainingRequest(
            training, null, new TrainingCallbacks(_ => busy = usefulSeconds / Workers / (ProcessClock.Wall - firstJob)), default);
        system.ActorOf(CoordinatorActor.For(request, dispatcher, reason => new ObjectiveException(reason)));
        await Task.Factory.StartNew(
            () => Deliver(dispatcher, request.End.Task), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        await request.End.Task;
        await system.Terminate();
        Console.WriteLine(
            $"{Workers} imitation workers of speeds 0.5 to 2, population {Population:N0}, {JobSeconds * 1000} ms a genome: " +
            $"busy {busy:P1} of the time, repeated work not counted (target 90%)");
    }

    private WorkerRecord Imitate(double speed)
    {
        double freeAt = 0;
        WorkerRecord? worker = null;
        return worker = new WorkerRecord("imitation", 1, remote: true, message =>
        {
            if (message is not Job job) return;
            double now = ProcessClock.Wall, seconds = job.Count * JobSeconds / speed;
            if (firstJob == 0) firstJob = now;
            freeAt = Math.Max(freeAt, now + Latency) + seconds;
            lock (running) running.Enqueue((worker!, job, seconds), freeAt + Latency);
        });
    }

    private void Deliver(IActorRef dispatcher, Task end)
    {
        for (; !end.IsCompleted; Thread.Sleep(1))
        {
            while (Finished() is var (worker, job, seconds))
            {
                // A genome's first gene names it. Only its first result is useful.
                int fresh = Enumerable.Range(0, job.Count)
                    .Count(i => delivered.Add((job.Key, BitConverter.ToInt64(job.Genomes, i * Dimension * sizeof(double)))));
                usefulSeconds += seconds * fresh / job.Count;
                dispatcher.Tell(new FromWorker(worker, new JobDone(job.Id, new byte[job.Count * job.Width * sizeof(double)], seconds)));
            }
        }
    }

    private (WorkerRecord, Job, double)? Finished()
    {
        lock (running) return running.TryPeek(out _, out double due) && due <= ProcessClock.Wall ? running.Dequeue() : null;
    }
}
