using System.Net;
using Akka.Actor;
using Demon.Cluster.Membership;
using Demon.Cluster.Network;
using Demon.Cluster.Tests.Support;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;
using Serilog.Core;

namespace Demon.Cluster.Tests.Membership;

public sealed class MembershipTests
{
    [Fact]
    public async Task Early_workers_compute_what_exceeds_a_frame_and_end_with_the_run()
    {
        await using var cluster = new LoopbackCluster();

        // Akka itself would drop whatever is sent to 127.0.0.1 under the name localhost.
        Task[] workers = [cluster.Worker(), cluster.Worker(cluster.Options() with { Join = $"LocalHost:{cluster.Port}", Threads = 2 })];
        await cluster.Log.Shows("nothing listens there", times: 2);
        await using (ComputePool pool = await cluster.Coordinator())
        {
            await cluster.Log.Shows("joined with", times: 2);
            await cluster.AssertAnswers(pool, Bowl.RoundOf(genomes: 2, dimension: 1_000_000, segments: 1));
            await cluster.AssertAnswers(pool, Bowl.RoundOf(genomes: 50_000, dimension: 2, segments: 2, padding: 500_000));
            await cluster.AssertAnswers(pool, Bowl.RoundOf(genomes: 1, dimension: 2, segments: 20_000));
            await cluster.AssertAnswers(
                pool, new Round(new Workload("3", Segments: 2, Width: 40_000), Genomes: [1, 2, 3], Dimension: 3, Key: 7));
            Assert.All(await pool.WorkersAsync(), worker => Assert.True(worker.Evaluations > 0));
        }

        await Task.WhenAll(workers);
        Assert.Equal(0, cluster.Log.Count("Lost"));
    }

    [Fact]
    public async Task A_worker_waits_for_an_interrupted_run_and_if_told_to_stay_for_the_next()
    {
        await using var cluster = new LoopbackCluster();
        Task leaver = cluster.Worker();
        Task stayer = cluster.Worker(cluster.Options(new() { Listen = $"127.0.0.1:{LoopbackCluster.FreePort()}" }) with { Stay = true });
        using var interruption = new CancellationTokenSource();
        await using (await cluster.Coordinator(interruption: interruption.Token))
        {
            await cluster.Log.Shows("joined with", times: 2);
            await interruption.CancelAsync();
        }

        await using (await cluster.Coordinator()) await cluster.Log.Shows("joined with", times: 4);
        await leaver;
        await using ComputePool next = await cluster.Coordinator();
        await cluster.AssertAnswers(next, Bowl.Probe);
        Assert.False(stayer.IsCompleted);
    }

    [Fact]
    public async Task Workers_with_another_version_other_code_or_other_bits_are_refused_and_both_ends_say_why()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator();
        Task answered = cluster.AssertAnswers(pool, Bowl.Probe);
        Task older = cluster.Run(
            new WorkerNode(cluster.Options(), Bowl.Parse) { Application = new Application(new Hello("0.9.0", "old", 1), "4567") });
        Application own = AdmissionCheck.Apply(threads: 1, Bowl.Parse);
        Task patched = cluster.Run(new WorkerNode(cluster.Options(), Bowl.Parse) { Application = own with { Fingerprint = "0123" } });
        Task skewed = cluster.Worker(build: objective => new OneBitOff(Bowl.Parse(objective)));
        Assert.Contains("version 0.9.0", (await Assert.ThrowsAsync<WorkerException>(() => older)).Message);
        Assert.Contains("other source code", (await Assert.ThrowsAsync<WorkerException>(() => patched)).Message);
        Assert.Contains("bits", (await Assert.ThrowsAsync<WorkerException>(() => skewed)).Message);
        await cluster.Log.Shows("Refused worker old: it runs version 0.9.0");
        await cluster.Log.Shows("its bits on a test evaluation differ");
        await cluster.Log.Shows("No workers are connected");
        Assert.False(answered.IsCompleted);

        _ = cluster.Run(new WorkerNode(cluster.Options(), Bowl.Parse) { Application = own with { Hello = new Hello("0.9.1", "same", 1) } });
        await answered;
    }

    [Fact]
    public async Task A_job_that_throws_on_every_worker_fails_with_its_message()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator();
        _ = cluster.Worker();
        _ = cluster.Worker();
        await cluster.Log.Shows("joined with", times: 2);
        Round nonsense = Bowl.Probe with { Workload = new Workload("three", 4, Tally.Width) };
        Assert.Contains(
            "'three'", (await Assert.ThrowsAsync<ObjectiveException>(() => pool.EvaluateAsync(nonsense, cluster.Deadline))).Message);
        await cluster.AssertAnswers(pool, Bowl.Probe);
    }

    [Fact]
    public async Task A_worker_gives_up_when_no_coordinator_comes()
    {
        await using var cluster = new LoopbackCluster();
        WorkerException error = await Assert.ThrowsAsync<WorkerException>(
            () => cluster.Worker(cluster.Options() with { GiveUpAfter = TimeSpan.FromSeconds(0.2) }));
        Assert.Equal($"Gave up after 0.2 s without a coordinator at {cluster.Address}: nothing listens there.", error.Message);
    }

    [Fact]
    public async Task Only_a_worker_that_never_gives_up_waits_for_a_name_to_resolve()
    {
        await using var cluster = new LoopbackCluster();
        int lookups = 0;
        Task<IPEndPoint[]> ResolveLate(HostPort address, CancellationToken cancellation) =>
            ++lookups > 3 ? address.ResolveAsync(cancellation) : throw new SetupException("Cannot resolve it.");
        Task<IPEndPoint[]> ResolveAsync(TimeSpan patience)
        {
            var node = new Node(new(), Logger.None);
            var search = new CoordinatorSearch(node, cluster.Address, patience, cluster.Log.Logger) { ResolveAsync = ResolveLate };
            return search.ResolveAtStartAsync(search.Join, cluster.Deadline);
        }

        await Assert.ThrowsAsync<SetupException>(() => ResolveAsync(TimeSpan.FromMinutes(10)));
        Assert.Equal(cluster.Port, Assert.Single(await ResolveAsync(TimeSpan.MaxValue)).Port);
        Assert.Equal(1, cluster.Log.Count("does not resolve yet"));
    }

    [Fact]
    public async Task A_worker_with_a_fixed_port_joins_again_and_the_coordinator_stays_the_only_member()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator();
        _ = cluster.Worker();
        await cluster.Log.Shows("joined with");

        WorkerOptions fixedPort = cluster.Options(new() { Listen = $"127.0.0.1:{LoopbackCluster.FreePort()}" });
        for (int joined = 2; joined <= 3; joined++)
        {
            using var stop = new CancellationTokenSource();
            Task worker = new WorkerNode(fixedPort, Bowl.Parse).RunAsync(stop.Token);
            await cluster.Log.Shows("joined with", times: joined);
            await stop.CancelAsync();
            await Assert.ThrowsAnyAsync<OperationCanceledException>(() => worker);
        }

        var members = Akka.Cluster.Cluster.Get(pool.Leadership!.Coordinator.Member!.System).State.Members;
        Assert.Equal(Akka.Cluster.MemberStatus.Up, Assert.Single(members).Status);
    }

    [Fact]
    public async Task A_worker_that_is_given_the_address_of_another_worker_says_why_it_waits()
    {
        await using var cluster = new LoopbackCluster();
        ActorSystem other = new Node(new(), Logger.None).StartWorker(new IPEndPoint(IPAddress.Loopback, cluster.Port), IPAddress.Loopback);
        _ = cluster.Worker();
        await cluster.Log.Shows("it is stalled, a worker");
        await other.Terminate();
    }

    [Fact]
    public async Task Workers_use_the_advertised_address_and_say_so_if_it_leads_nowhere()
    {
        await using var cluster = new LoopbackCluster();
        await using (ComputePool pool = await cluster.Coordinator(new() { Advertise = "localhost" }))
        {
            Assert.Equal($"localhost:{cluster.Port}", pool.Address);
            _ = cluster.Worker(cluster.Options() with { Stay = true });
            await cluster.AssertAnswers(pool, Bowl.Probe);
        }

        await using ComputePool hidden = await cluster.Coordinator(new() { Advertise = $"127.0.0.1:{LoopbackCluster.FreePort()}" });
        await cluster.Log.Shows($"start it with --advertise {cluster.Address}");
    }

    [Fact]
    public async Task A_configuration_that_repeats_the_second_releases_own_still_works()
    {
        using var temporary = new TemporaryFolder();
        await File.WriteAllTextAsync(temporary["old.conf"], """
            akka {
              actor.provider = cluster
              remote.trusted-selection-paths = ["/user/reception", "/system/cluster/core/daemon"]
              cluster { roles = [mine], min-nr-of-members = 2147483647, downing-provider-class = "", gossip-interval = 10000d }
              cluster.failure-detector { monitored-by-nr-of-members = 0, heartbeat-interval = 1h }
            }
            """);
        var network = new NetworkOptions { ConfigFile = temporary["old.conf"] };
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator(network);
        _ = cluster.Worker(cluster.Options(network));
        await cluster.AssertAnswers(pool, Bowl.Probe);
    }

    private sealed class OneBitOff(IEvaluator exact) : IEvaluator
    {
        public void Evaluate(ReadOnlySpan<double> genomes, ulong noise, Span<double> results, CancellationToken cancellation)
        {
            exact.Evaluate(genomes, noise, results, cancellation);
            results[0] = Math.BitIncrement(results[0]);
        }
    }
}
