using System.Net;
using System.Net.Sockets;
using Demon.Cluster.Membership;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Tests.Support;

/// <summary>A coordinator and workers in this process, talking through real sockets on loopback.</summary>
internal sealed class LoopbackCluster : IAsyncDisposable
{
    private static int lastPort = 20_000 + Environment.ProcessId % 100 * 100;

    private readonly CancellationTokenSource end = new(TimeSpan.FromMinutes(3));
    private readonly List<Task> workers = [];

    public int Port { get; } = FreePort();

    public string Address => $"127.0.0.1:{Port}";

    public RecordedLog Log { get; } = new();

    public CancellationToken Deadline => end.Token;

    /// <summary>Below the range from which the system picks ports by itself, so that nothing takes it before the test binds it.</summary>
    public static int FreePort()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref lastPort);
            using var socket = new TcpListener(IPAddress.Loopback, port);
            try
            {
                socket.Start();
                return port;
            }
            catch (SocketException)
            {
                // In use: try the next.
            }
        }
    }

    public Task<ComputePool> Coordinator(NetworkOptions? network = null, CancellationToken interruption = default) =>
        ComputePool.StartAsync(
            new ComputePoolOptions(0, (network ?? new()) with { Listen = Address }),
            Bowl.Parse, () => Bowl.Probe, Log.Logger, interruption);

    public WorkerOptions Options(NetworkOptions? network = null) =>
        new() { Join = Address, Threads = 1, Log = Log.Logger, Network = network ?? new() };

    public Task Worker(WorkerOptions? options = null, Func<string, IEvaluator>? build = null) =>
        Run(new WorkerNode(options ?? Options(), build ?? Bowl.Parse));

    public Task Run(WorkerNode node)
    {
        workers.Add(Task.Run(() => node.RunAsync(end.Token)));
        return workers[^1];
    }

    public async Task AssertAnswers(ComputePool pool, Round round) =>
        Assert.Equal(Bowl.Expected(round), Bowl.Bits(await pool.EvaluateAsync(round, Deadline)));

    public async ValueTask DisposeAsync()
    {
        await end.CancelAsync();
        await Task.WhenAll(workers).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        end.Dispose();
    }
}
