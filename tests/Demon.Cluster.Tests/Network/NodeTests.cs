using System.Net;
using System.Net.Sockets;
using System.Text;
using Demon.Cluster.Network;
using Serilog.Core;

namespace Demon.Cluster.Tests.Network;

public sealed class NodeTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [Theory]
    [InlineData("", "no valid host")]
    [InlineData("7400", "no valid host")]
    [InlineData(":7400", "no valid host")]
    [InlineData("10.1:7400", "no valid host")]
    [InlineData("300.0.0.1:7400", "no valid host")]
    [InlineData("a\" b:7400", "no valid host")]
    [InlineData("node", "no port")]
    [InlineData("node:", "not a number")]
    [InlineData("node:-1", "not a number")]
    [InlineData("node:65536", "not a number")]
    [InlineData("tcp://node:7400", "URL")]
    [InlineData("[::1]:7400", "IPv6")]
    public void A_malformed_address_is_named(string text, string cause) =>
        Assert.Contains(cause, Assert.Throws<SetupException>(() => HostPort.Parse(text, "join")).Message);

    [Fact]
    public void A_port_in_use_is_named()
    {
        using var holder = new TcpListener(IPAddress.Loopback, 0);
        holder.Start();
        var node = new Node(new() { Listen = holder.LocalEndpoint.ToString() }, Logger.None);
        Assert.Contains("the port is in use", Assert.Throws<SetupException>(() => node.Claim([(IPEndPoint)holder.LocalEndpoint])).Message);
    }

    [Fact]
    public void Beyond_loopback_needs_keys_or_consent()
    {
        ClusterKeys.Generate(temporary.Root);
        new Node(new(), Logger.None).RequireSafe(IPAddress.Parse("127.0.1.1"));
        new Node(new() { Insecure = true }, Logger.None).RequireSafe(IPAddress.Any);
        new Node(new() { Keys = temporary.Root }, Logger.None).RequireSafe(IPAddress.Any);
        Assert.Contains("--insecure", Assert.Throws<SetupException>(() => new Node(new(), Logger.None).RequireSafe(IPAddress.Any)).Message);
    }

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void A_users_configuration_overrides_the_built_in_one(string encoding)
    {
        File.WriteAllText(
            temporary["my.conf"], "# mine\r\ndemon.lease = 7.5s\r\nakka.cluster.gossip-interval = 3s", Encoding.GetEncoding(encoding));
        var config = ClusterConfig.Load(temporary["my.conf"]);
        Assert.Equal((1, 7.5, 20), (config.Heartbeat, config.Lease, config.LostAfter));
        Assert.Equal(TimeSpan.FromSeconds(3), config.MemberHocon.GetTimeSpan("akka.cluster.gossip-interval"));
        Assert.Equal(TimeSpan.FromSeconds(7.5), config.MemberHocon.GetTimeSpan("akka.cluster.split-brain-resolver.stable-after"));
    }

    [Theory]
    [InlineData("demon.leese = 7s", "'demon.leese' is not one of")]
    [InlineData("Demon.lease = 7s", "'Demon' is not one of")]
    [InlineData("demon.lease = 7", "with its unit")]
    [InlineData("demon.lease = soon", "with its unit")]
    [InlineData("demon.lease = 1s", "at least twice")]
    [InlineData("demon = 1", "must be a section")]
    [InlineData("akka.remote.dot-netty.tcp.maximum-frame-size = 64000b", "at least 128000b")]
    [InlineData("akka.remote.dot-netty.tcp.applied-adapters = [throttle]", "akka.remote.adapters.throttle must name")]
    [InlineData("akka.remote.adapters.every-address = System.String", "akka.remote.adapters.every-address must name")]
    [InlineData("demon { lease = ", "my.conf")]
    [InlineData("", "sets nothing")]
    public void A_configuration_that_cannot_work_is_named(string text, string cause)
    {
        File.WriteAllText(temporary["my.conf"], text);
        Assert.Contains(cause, Assert.Throws<SetupException>(() => ClusterConfig.Load(temporary["my.conf"])).Message);
    }
}
