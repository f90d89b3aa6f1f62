using System.Net;
using System.Net.Sockets;
using System.Threading.Channels;
using Demon.Cluster.Hosting;

namespace Demon.Benchmarks.Cluster;

/// <summary>Passes connections on loopback to a port, counts their bytes, and delays them in both directions.</summary>
internal sealed class DelayingRelay : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly int targetPort;
    private readonly double delay;
    private long bytes;

    public DelayingRelay(int targetPort, double delaySeconds)
    {
        this.targetPort = targetPort;
        delay = delaySeconds;
        listener.Start();
        _ = AcceptAsync();
    }

    public string Address => listener.LocalEndpoint.ToString()!;

    public long Bytes => Interlocked.Read(ref bytes);

    public static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }

    public void Dispose() => listener.Dispose();

    private async Task AcceptAsync()
    {
        while (true) _ = RelayAsync(await listener.AcceptTcpClientAsync());
    }

    private async Task RelayAsync(TcpClient near)
    {
        using (near)
        using (var far = new TcpClient { NoDelay = true })
        {
            near.NoDelay = true;
            await far.ConnectAsync(IPAddress.Loopback, targetPort);
            await Task.WhenAny(PassAsync(near.GetStream(), far.GetStream()), PassAsync(far.GetStream(), near.GetStream()));
        }
    }

    private async Task PassAsync(Stream from, Stream to)
    {
        var underWay = Channel.CreateUnbounded<(double Due, byte[] Bytes)>();
        Task delivering = DeliverAsync(underWay.Reader, to);
        byte[] buffer = new byte[1 << 16];
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            Interlocked.Add(ref bytes, count);
            underWay.Writer.TryWrite((ProcessClock.Wall + delay, buffer[..count]));
        }

        underWay.Writer.Complete();
        await delivering;
    }

    private static async Task DeliverAsync(ChannelReader<(double Due, byte[] Bytes)> underWay, Stream to)
    {
        await foreach ((double due, byte[] piece) in underWay.ReadAllAsync())
        {
            await Task.Delay(TimeSpan.FromSeconds(Math.Max(0, due - ProcessClock.Wall)));
            await to.WriteAsync(piece);
        }
    }
}
