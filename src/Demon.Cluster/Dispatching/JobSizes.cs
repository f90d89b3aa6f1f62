namespace Demon.Cluster.Dispatching;

/// <summary>How large jobs are. They grow with the cluster, in threads and in time, so that the coordinator's messages need not.</summary>
internal static class JobSizes
{
    /// <summary>The longest that a job of calls is meant to last. Its answers are safe only once it has ended.</summary>
    public const double SecondsOfCalls = 5e-3;

    // A cluster with more threads than this gives each job several threads of one worker.
    private const int JobsAtOnce = 32;
    private const int MostThreads = 256;

    // A job holds all its slots until its slowest cell ends. So long cells get no larger teams than keep to this many jobs a second.
    private const double MostJobsPerSecond = 2500;

    // Jobs last longer than usual where there are so many workers that they would otherwise end more often than this.
    private const double UsualSeconds = 0.1;
    private const double SecondsBetweenJobs = 1e-3;

    // A job grows to no more than this share of its time limit.
    private const double ShareOfTimeLimit = 0.1;

    // A thread takes this much of its fair share of what is left, so that jobs shrink and all threads finish together.
    private const double ShareOfRemainder = 0.8;

    private const double ShortestLocalSeconds = 50e-6;
    private const double ShortestRemoteSeconds = 1e-3;

    // About what it costs the coordinator to send a job and to read its reply.
    private const double MessageSeconds = 200e-6;

    /// <summary>How many of a worker's threads share one job. They form teams of nearly equal size.</summary>
    public static int Team(WorkerRecord worker, WorkerSet workers, ObjectiveCost cost)
    {
        if (!worker.Remote) return 1;
        double forCluster = (double)workers.Threads / JobsAtOnce;
        double forCells = cost.Seconds == 0 ? forCluster : workers.Threads / cost.Seconds / MostJobsPerSecond;
        int largest = (int)Math.Clamp(Math.Ceiling(Math.Min(forCluster, forCells)), 1, MostThreads);
        int teams = DivideUp(worker.Threads, largest);
        return DivideUp(worker.Threads, teams);
    }

    /// <summary>How long a worker's next job should last.</summary>
    /// <param name="worker">Who gets it.</param>
    /// <param name="workers">The cluster.</param>
    /// <param name="secondsLeft">All work that nobody holds, on one thread of speed 1.</param>
    /// <param name="timeLimit">Seconds that one job may run.</param>
    public static double Seconds(WorkerRecord worker, WorkerSet workers, double secondsLeft, double timeLimit)
    {
        double grown = Math.Min(workers.All.Count * SecondsBetweenJobs, ShareOfTimeLimit * timeLimit);
        double longest = Math.Max(UsualSeconds, grown);

        // In jobs of s seconds, what is left takes s, and the time of secondsLeft / (s × team) messages. This s makes that least.
        double quickest = Math.Sqrt(MessageSeconds * secondsLeft / worker.Team);
        double shortest = worker.Remote ? Math.Max(ShortestRemoteSeconds, quickest) : ShortestLocalSeconds;
        double share = ShareOfRemainder * secondsLeft / workers.Speed;
        return Math.Min(longest, Math.Max(shortest, share));
    }

    public static int DivideUp(int total, int size) => (total + size - 1) / size;
}
