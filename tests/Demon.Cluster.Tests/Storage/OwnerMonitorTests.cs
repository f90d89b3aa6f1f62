using System.Text.Json;
using Demon.Cluster.Storage;

namespace Demon.Cluster.Tests.Storage;

public sealed class OwnerMonitorTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();
    private readonly Clock clock = new();

    [Theory]
    [InlineData(0)]
    [InlineData(-3600)]
    [InlineData(3600)]
    public void An_owner_on_another_machine_falls_silent_and_dies_by_the_watchers_clock(int secondsAhead)
    {
        var monitor = new OwnerMonitor(temporary.Root, clock);
        Assert.Equal(Presence.Absent, monitor.Look().Presence);

        var owner = new Owner(ProcessIdentity.Current with { Scope = "another machine" }, temporary.Root, null);
        string record = temporary.Write(".owner-1", JsonSerializer.Serialize(owner, OwnerJson.Default.Owner));
        Presence After(int seconds, bool beats)
        {
            clock.Now += TimeSpan.FromSeconds(seconds);
            if (beats) File.SetLastWriteTimeUtc(record, clock.Now.UtcDateTime.AddSeconds(secondsAhead));
            return monitor.Look().Presence;
        }

        After(1, beats: true);
        Assert.Equal(Presence.Alive, After(1, beats: true));
        Assert.Equal(Presence.Alive, After(4, beats: false));
        Assert.Equal(Presence.Silent, After(2, beats: false));
        Assert.Equal(Presence.Dead, After(25, beats: false));
        Assert.Equal(Presence.Alive, After(1, beats: true));
    }

    [Theory]
    [InlineData(-3600, 5)]
    [InlineData(0, 30)]
    [InlineData(3600, 30)]
    public void An_owner_that_died_before_the_watch_never_seems_alive(int secondsAhead, int secondsUntilDead)
    {
        var owner = new Owner(ProcessIdentity.Current with { Scope = "another machine" }, temporary.Root, null);
        string record = temporary.Write(".owner-1", JsonSerializer.Serialize(owner, OwnerJson.Default.Owner));
        File.SetLastWriteTimeUtc(record, clock.Now.UtcDateTime.AddSeconds(secondsAhead));
        var monitor = new OwnerMonitor(temporary.Root, clock);
        for (int second = 0; second < secondsUntilDead; second++)
        {
            Assert.Contains(monitor.Look().Presence, (Presence[])[Presence.Unknown, Presence.Silent]);
            clock.Now += TimeSpan.FromSeconds(1);
        }

        Assert.Equal(Presence.Dead, monitor.Look().Presence);
    }

    [Fact]
    public void A_process_of_this_machine_is_dead_only_when_it_has_ended()
    {
        var monitor = new OwnerMonitor(temporary.Root, clock);
        Presence Of(ProcessIdentity process)
        {
            temporary.Write(".owner-1", JsonSerializer.Serialize(new Owner(process, temporary.Root, null), OwnerJson.Default.Owner));
            File.SetLastWriteTimeUtc(temporary[".owner-1"], clock.Now.UtcDateTime.AddHours(-1));
            return monitor.Look().Presence;
        }

        Assert.Equal(Presence.Dead, Of(ProcessIdentity.Current with { Start = "earlier" }));
        clock.Now += TimeSpan.FromDays(1);
        Assert.Equal(Presence.Unknown, Of(ProcessIdentity.Current));
        clock.Now += TimeSpan.FromSeconds(40);
        Assert.Equal(Presence.Silent, monitor.Look().Presence);
    }

    public void Dispose() => temporary.Dispose();

    private sealed class Clock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UtcNow;

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
