using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Security.Authentication;
using Akka.Actor;
using Demon.Cluster.Membership;
using Demon.Cluster.Network;
using Demon.Cluster.Tests.Support;
using Demon.Cluster.Wire;
using Serilog.Core;

namespace Demon.Cluster.Tests.Network;

public sealed class TlsTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();
    private readonly NetworkOptions ours, foreign;

    public TlsTests()
    {
        (ours, foreign) = (new() { Keys = temporary["ours"] }, new() { Keys = temporary["foreign"] });
        ClusterKeys.Generate(ours.Keys);
        ClusterKeys.Generate(foreign.Keys);
    }

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task Only_a_worker_with_the_same_keys_gets_work()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator(ours);
        Task answered = cluster.AssertAnswers(pool, Bowl.RoundOf(3, 100_000, 2));
        Assert.Contains(
            "another set of keys", (await Assert.ThrowsAsync<SetupException>(() => cluster.Worker(cluster.Options(foreign)))).Message);
        Assert.Contains("this node has no keys", (await Assert.ThrowsAsync<SetupException>(() => cluster.Worker())).Message);
        Assert.Empty(await pool.WorkersAsync());

        _ = cluster.Worker(cluster.Options(ours));
        await answered;
    }

    [Fact]
    public async Task The_coordinator_checks_certificates_even_if_the_worker_would_accept_it()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator(ours);
        foreach (NetworkOptions? keys in new[] { foreign, null })
            Assert.True(await Record.ExceptionAsync(() => ReadAsync(cluster, keys)) is IOException or AuthenticationException);
        await cluster.Log.Shows("its certificate comes from another set of keys");
    }

    [Fact]
    public async Task Every_one_of_many_connections_at_once_is_answered()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator(ours);
        Task<FoundCoordinator> FindAsync() =>
            new CoordinatorSearch(new Node(ours, Logger.None), cluster.Address, TimeSpan.MaxValue, Logger.None)
                .FindAsync(_ => { }, cluster.Deadline);
        FoundCoordinator[] answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => Task.Run(FindAsync)));
        Assert.All(answers, found => Assert.Equal(cluster.Port, found.Address.Port));
    }

    [Fact]
    public async Task A_worker_with_keys_names_a_coordinator_without()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator();
        Assert.Contains(
            "does not use TLS", (await Assert.ThrowsAsync<SetupException>(() => cluster.Worker(cluster.Options(ours)))).Message);
    }

    [Fact]
    public async Task A_run_outlasts_the_actor_system_that_Akka_ends_when_a_peer_dies_in_a_handshake()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator(ours);
        _ = cluster.Worker(cluster.Options(ours));
        await cluster.Log.Shows("joined with");

        using var dying = new TcpListener(IPAddress.Loopback, 0);
        dying.Start();
        ActorSystem system = pool.Leadership!.Coordinator.Member!.System;
        system.ActorSelection($"akka.ssl.tcp://demon@{dying.LocalEndpoint}/user/reception").Tell(new Leaving());
        using (TcpClient peer = await dying.AcceptTcpClientAsync(cluster.Deadline)) await peer.GetStream().ReadExactlyAsync(new byte[1]);

        await system.WhenTerminated.WaitAsync(cluster.Deadline);
        await cluster.AssertAnswers(pool, Bowl.Probe);
        Assert.Equal(cluster.Address, pool.Address);
    }

    [Fact]
    public void The_private_key_is_never_overwritten()
    {
        string key = Path.Combine(ours.Keys!, ClusterKeys.KeyFile), before = File.ReadAllText(key);
        Assert.Contains("holds keys already", Assert.Throws<SetupException>(() => ClusterKeys.Generate(ours.Keys!)).Message);
        Assert.Equal(before, File.ReadAllText(key));
    }

    [UnixFact]
    [UnsupportedOSPlatform("windows")]
    public void The_private_key_is_the_owners_alone()
    {
        string key = Path.Combine(ours.Keys!, ClusterKeys.KeyFile);
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(key));
        var log = new RecordedLog();
        File.SetUnixFileMode(key, UnixFileMode.UserRead | UnixFileMode.GroupRead);
        Credentials.Load(ours.Keys!, log.Logger);
        Assert.Equal(0, log.Count("Other users can read"));

        File.SetUnixFileMode(key, UnixFileMode.UserRead | UnixFileMode.OtherRead);
        Credentials.Load(ours.Keys!, log.Logger);
        Assert.Equal(1, log.Count("Other users can read"));
    }

    [Theory]
    [InlineData(-30, -2, "expired on")]
    [InlineData(2, 30, "not valid yet")]
    public void Keys_out_of_date_are_named(int from, int until, string cause)
    {
        ClusterKeys.Generate(temporary["dated"], DateTimeOffset.UtcNow.AddDays(from), DateTimeOffset.UtcNow.AddDays(until));
        Assert.Contains(cause, Refusal(temporary["dated"]));
    }

    [Theory]
    [InlineData(ClusterKeys.AuthorityFile, "another set")]
    [InlineData(ClusterKeys.CertificateFile, "different sets")]
    [InlineData(ClusterKeys.KeyFile, "different sets")]
    public void A_file_that_is_foreign_damaged_or_missing_is_named(string name, string cause)
    {
        string path = Path.Combine(ours.Keys!, name);
        File.Copy(Path.Combine(foreign.Keys!, name), path, overwrite: true);
        Assert.Contains(cause, Refusal(ours.Keys!));
        File.WriteAllText(path, File.ReadAllText(path)[..100]);
        Assert.Contains("damaged", Refusal(ours.Keys!));
        File.Delete(path);
        Assert.Contains($"there is no {name}", Refusal(ours.Keys!));
    }

    private static string Refusal(string keys) => Assert.Throws<SetupException>(() => Credentials.Load(keys, Logger.None)).Message;

    /// <summary>Waits for a byte from the coordinator, which sends none but hangs up on a stranger.</summary>
    private async Task ReadAsync(LoopbackCluster cluster, NetworkOptions? keys)
    {
        var trusting = Credentials.Load(ours.Keys!, Logger.None);
        using var client = new TcpClient(AddressFamily.InterNetwork);
        await client.ConnectAsync(IPAddress.Loopback, cluster.Port);
        await using var stream = new SslStream(client.GetStream());
        await stream.AuthenticateAsClientAsync(new SslClientAuthenticationOptions
        {
            TargetHost = "localhost",
            LocalCertificateSelectionCallback = keys is null ? null : (_, _, _, _, _) => Credentials.Load(keys.Keys!, Logger.None).Own,
            RemoteCertificateValidationCallback = (_, certificate, _, _) => trusting.Objection(new(certificate!)) is null,
        });
        await stream.ReadExactlyAsync(new byte[1], cluster.Deadline);
    }
}
