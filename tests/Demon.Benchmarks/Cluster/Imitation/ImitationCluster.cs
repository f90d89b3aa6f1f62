using System.Net;
using System.Text.Json;
using Akka.Actor;
using Demon.Cluster;
using Demon.Cluster.Coordinating;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Hosting;
using Demon.Cluster.Network;
using Demon.Cluster.Storage;
using Demon.Cluster.Wire;
using Demon.Evolution;
using Serilog.Core;

namespace Demon.Benchmarks.Cluster.Imitation;

/// <summary>What a training has used so far.</summary>
/// <param name="Generation">Its last.</param>
/// <param name="Seconds">Wall time.</param>
/// <param name="Work">Seconds that the whole cluster needs for the scores that the search has used. Repeated work is not counted.</param>
/// <param name="Processor">The coordinator's processor time.</param>
/// <param name="Jobs">Jobs sent.</param>
/// <param name="Bytes">Bytes of genomes and of results, both ways.</param>
internal sealed record Usage(int Generation, double Seconds, double Work, double Processor, long Jobs, long Bytes)
{
    public string Since(Usage start)
    {
        double seconds = Seconds - start.Seconds;
        return $"busy {(Work - start.Work) / seconds:P1} of {seconds:F0} s; " +
            $"coordinator {(Processor - start.Processor) / seconds:F2} cores, " +
            $"{(Jobs - start.Jobs) / seconds:F0} jobs and {(Bytes - start.Bytes) / seconds / 1e6:F2} MB a second";
    }
}

/// <summary>
/// The real coordinator, dispatcher, checkpoints, serialiser and TLS in this process, and <see cref="ImitationWorker"/>s in a second.
/// The workers share one connection, and join without the test job.
/// </summary>
/// <param name="Workers">How many. Their speeds run from 0.5 to 2.</param>
/// <param name="Cores">Of each.</param>
/// <param name="SecondsForCost">The time of one unit of cost on a core of average speed.</param>
internal sealed record ImitationCluster(int Workers, int Cores, double SecondsForCost)
{
    public const string WorkersCommand = "imitation-workers";

    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    /// <summary>The second process, which runs until it is killed.</summary>
    public static async Task WorkAsync(string receptionPath, string keys, string description)
    {
        ImitationCluster cluster = JsonSerializer.Deserialize<ImitationCluster>(description)!;
        var system = (ExtendedActorSystem)NodeWith(keys).StartWorker(AnyPort, IPAddress.Loopback);
        IActorRef reception = system.Provider.ResolveActorRef(receptionPath);
        double[] speeds = [.. Enumerable.Range(0, cluster.Workers).Select(i => Math.Pow(2, 2 * (i * 0.618034 % 1) - 1))];
        double mean = speeds.Average();
        foreach (double speed in speeds)
            system.ActorOf(Props.Create<ImitationWorker>(reception, cluster.Cores, cluster.SecondsForCost * mean / speed));
        await system.WhenTerminated;
    }

    /// <summary>The usage at the start, once all workers have joined, after each generation, and at the end.</summary>
    /// <param name="training">Of an <see cref="ImitationProblem"/>.</param>
    /// <param name="isEnough">Whether to stop after this generation, if the training has not ended before.</param>
    /// <param name="afterCheckpoint">Writes a run's tables.</param>
    public async Task<List<Usage>> RunAsync(
        Training training, Predicate<Usage> isEnough, Action<TrainingSnapshot>? afterCheckpoint = null)
    {
        using var testbed = new Testbed();
        ClusterKeys.Generate(testbed.Folder);
        var system = (ExtendedActorSystem)NodeWith(testbed.Folder).StartMember(AnyPort);
        var schedule = new Schedule(ClusterConfig.Load(null).Lease, timeLimit: double.PositiveInfinity);
        IActorRef dispatcher = system.ActorOf(DispatcherActor.For(schedule, listening: true, Logger.None));
        var traffic = new Traffic(Workers);
        IActorRef reception = system.ActorOf(Props.Create<Reception>(dispatcher, traffic).WithDispatcher(InlineDispatcher.Dispatcher));
        string path = reception.Path.ToSerializationFormatWithAddress(system.Provider.DefaultAddress);
        testbed.Start("Demon.Benchmarks", "cluster", WorkersCommand, path, testbed.Folder, JsonSerializer.Serialize(this));
        await traffic.AllJoined.Task.WaitAsync(TimeSpan.FromMinutes(2));

        using var enough = new CancellationTokenSource();
        List<Usage> usage = [Read(generation: 0, cost: 0, traffic)];
        void AfterGeneration(GenerationRecord record)
        {
            usage.Add(Read(record.Generation, record.Cost, traffic));
            if (isEnough(usage[^1])) enough.Cancel();
        }

        var callbacks = new TrainingCallbacks(AfterGeneration, afterCheckpoint);
        var request = new TrainingRequest(training, new CheckpointStore(Path.Combine(testbed.Folder, "run"), ""), callbacks, enough.Token);
        system.ActorOf(CoordinatorActor.For(request, dispatcher, reason => new ObjectiveException(reason)));
        try
        {
            TrainingOutcome outcome = await request.End.Task;
            usage.Add(Read(training.Generation, outcome.Cost, traffic));
        }
        catch (OperationCanceledException)
        {
            // As asked.
        }

        await system.Terminate();
        return usage;
    }

    private static Node NodeWith(string keys) => new(new NetworkOptions { Keys = keys }, Logger.None);

    private Usage Read(int generation, long cost, Traffic traffic) => new(
        generation,
        ProcessClock.Wall,
        cost * SecondsForCost / Workers / Cores,
        Environment.CpuUsage.TotalTime.TotalSeconds,
        traffic.Jobs,
        traffic.Bytes);

    private sealed class Traffic(int workers)
    {
        private int joined;
        private long jobs;
        private long bytes;

        public TaskCompletionSource AllJoined { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public long Jobs => Interlocked.Read(ref jobs);

        public long Bytes => Interlocked.Read(ref bytes);

        public void Count(IWireMessage message)
        {
            if (message is Hello && ++joined == workers) AllJoined.SetResult();
            if (message is Job) Interlocked.Increment(ref jobs);
            Interlocked.Add(ref bytes, Link.PayloadBytes(message));
        }
    }

    /// <summary>Stands in for the registry of workers.</summary>
    private sealed class Reception(IActorRef dispatcher, Traffic traffic) : UntypedActor
    {
        private readonly Dictionary<string, (WorkerRecord Record, Link Link)> workers = [];

        protected override void OnReceive(object message)
        {
            if (message is Hello hello) Admit(hello);
            (WorkerRecord record, Link link) = workers[Sender.Path.Name];
            if (link.Receive((IWireMessage)message) is not { } whole) return;
            traffic.Count(whole);
            dispatcher.Tell(new FromWorker(record, whole));
            if (whole is Heartbeat) link.Send(new Admitted([]));
        }

        private void Admit(Hello hello)
        {
            (IActorRef sender, IActorRef self) = (Sender, Self);
            var link = new Link(Context.System.Serialization.FindSerializerFor(hello), frame => sender.Tell(frame, self));
            var record = new WorkerRecord(hello.Name, hello.Threads, remote: true, message =>
            {
                traffic.Count(message);
                link.Send(message);
            });
            workers[hello.Name] = (record, link);
            dispatcher.Tell(new AddWorker(record));
        }
    }
}
