using System.Net;
using System.Net.Sockets;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Cluster;

public sealed class BadInputTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [Theory]
    [InlineData("train velocity --listen TAKEN", "the port is in use")]
    [InlineData("train velocity --listen 7400", "Write it as HOST:PORT")]
    [InlineData("train velocity --listen 0.0.0.0:0", "--insecure")]
    [InlineData("train velocity --listen 127.0.0.1:0 --keys keys", "The keys are missing")]
    [InlineData("train velocity --listen 127.0.0.1:0 --address-file none/address", "in a folder that exists")]
    [InlineData("train velocity --keys keys", "--keys does nothing without --listen")]
    [InlineData("worker --join TAKEN --give-up-after soon", "positive number of seconds")]
    [InlineData("worker --join TAKEN --threads 0", "threads must be from 1")]
    [InlineData("standby --join TAKEN --out copy", "needs --listen")]
    [InlineData("standby --join node --listen 127.0.0.1:0 --out copy", "has no port")]
    [InlineData("standby --join 127.0.0.1:1 --listen TAKEN --out copy", "the port is in use")]
    [InlineData("standby --join TAKEN --listen 0.0.0.0:0 --out copy", "--insecure")]
    [InlineData("standby --join TAKEN --listen 127.0.0.1:0 --advertise TAKEN --out copy", "own address")]
    [InlineData("standby --join TAKEN --listen 127.0.0.1:0 --out copy --threads -1", "threads must be from 1")]
    [InlineData("keygen keys --days 0", "valid for 1 to")]
    [InlineData("status .", "No command has run in")]
    public async Task The_cause_is_named_and_nothing_is_left_behind(string commandLine, string cause)
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        Assert.Contains(cause, (await temporary.RunAsync(commandLine.Replace("TAKEN", $"{taken.LocalEndpoint}"))).Expect(2).Errors);
        Assert.Empty(Directory.GetFileSystemEntries(temporary.Root));
    }
}
