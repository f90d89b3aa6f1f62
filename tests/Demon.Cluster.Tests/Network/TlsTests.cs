using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Runtime.Versioning;
using System.Security.Authentication;
using Akka.Actor;
using Demon.Cluster.Network;
using Demon.Cluster.Tests.Support;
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
        Assert.Contains("this worker has no keys", (await Assert.ThrowsAsync<SetupException>(() => cluster.Worker())).Message);
        Assert.Empty(await pool.WorkersAsync());

        _ = cluster.Worker(cluster.Options(ours));
        await answered;
    }

    [Fact]
    public async Task The_coordinator_checks_certificates_even_if_the_worker_would_accept_it()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator(ours);
        Assert.Equal(cluster.Port, await Greet(cluster, ours));
        foreach (NetworkOptions? keys in new[] { foreign, null })
            Assert.True(await Record.ExceptionAsync(() => Greet(cluster, keys)) is IOException or AuthenticationException);
        await cluster.Log.Shows("its certificate comes from another set of keys");
    }

    [Fact]
    public async Task Every_one_of_many_connections_at_once_is_answered()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator(ours);
        for (int burst = 0; burst < 3; burst++)
        {
            int[] answers = await Task.WhenAll(Enumerable.Range(0, 20).Select(_ => Task.Run(() => Greet(cluster, ours))));
            Assert.All(answers, port => Assert.Equal(cluster.Port, port));
        }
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
    public async Task A_peer_that_dies_during_a_handshake_does_not_shut_a_node_down()
    {
        using var dying = new TcpListener(IPAddress.Loopback, 0);
        dying.Start();
        ActorSystem system = new Node(ours, Logger.None).Start(Node.CoordinatorRole, new IPEndPoint(IPAddress.Loopback, 0));
        var cluster = Akka.Cluster.Cluster.Get(system);
        cluster.Join(cluster.SelfAddress);

        // The second connection comes only after Akka has dealt with the failure of the first.
        for (int connections = 0; connections < 2; connections++)
        {
            Task<TcpClient> accepted = dying.AcceptTcpClientAsync();
            await RecordedLog.Until(Dial, () => "The node stopped dialling.");
            using TcpClient peer = await accepted;
            await peer.GetStream().ReadExactlyAsync(new byte[1]);

            bool Dial()
            {
                system.ActorSelection($"akka.ssl.tcp://demon@{dying.LocalEndpoint}/user/reception").Tell("hello");
                return accepted.IsCompleted;
            }
        }

        Assert.NotNull(CoordinatedShutdown.Get(system).ShutdownReason);
        Assert.False(cluster.IsTerminated);
        Assert.Equal(Akka.Cluster.MemberStatus.Joining, cluster.SelfMember.Status);
        await system.Terminate();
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

    private async Task<int> Greet(LoopbackCluster cluster, NetworkOptions? keys)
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
        return (await Handshake.ExchangeAsync(stream, (IPEndPoint)client.Client.LocalEndPoint!, cluster.Deadline)).Address.Port;
    }
}
