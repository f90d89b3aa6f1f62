using System.Text.Json;
using Demon.Cluster.Storage;
using Demon.Cluster.Tests.Support;

namespace Demon.Cluster.Tests.Storage;

/// <summary>Owners on other machines are imitated by their records alone, since their file locks would not be seen either.</summary>
public sealed class FolderLockTests : IDisposable
{
    private static readonly ProcessIdentity Elsewhere = new("node07", "another scope", 41, "1", SlurmJob: null, SlurmRestarts: 0);

    private readonly TemporaryFolder temporary = new();

    public FolderLockTests() => File.WriteAllText(temporary[FolderLock.FileName], "");

    public void Dispose() => temporary.Dispose();

    [Fact]
    public void A_folder_has_one_user_at_a_time_and_keeps_no_record_afterwards()
    {
        Assert.False(FolderLock.IsHeld(temporary["run"]));
        using (FolderLock.Acquire(temporary["run"]))
        {
            Assert.True(FolderLock.IsHeld(temporary["run"]));
            Assert.Contains("Another process", Assert.Throws<SetupException>(() => FolderLock.Acquire(temporary["run"])).Message);
        }

        Assert.False(FolderLock.IsHeld(temporary["run"]));
        Assert.Empty(OwnerRecord.AllIn(temporary["run"]));
    }

    [Fact]
    public void An_owner_on_another_machine_is_seen_and_named_while_its_heartbeat_goes_on()
    {
        OwnerRecord record = Plant(Elsewhere);
        using var heartbeats = new Timer(_ => record.WriteHeartbeat(), null, dueTime: 0, period: 50);
        Assert.True(FolderLock.IsHeld(temporary.Root));
        Assert.Contains("process 41 on node07", Assert.Throws<SetupException>(() => FolderLock.Acquire(temporary.Root)).Message);
    }

    [Fact]
    public void A_heartbeat_counts_even_if_the_owners_clock_is_an_hour_behind()
    {
        OwnerRecord record = Plant(Elsewhere);
        File.SetLastWriteTimeUtc(record.Path, DateTime.UtcNow.AddHours(-1));
        var watch = new OwnerWatch(record);
        File.SetLastWriteTimeUtc(record.Path, DateTime.UtcNow.AddHours(-1).AddSeconds(2));
        Assert.True(watch.SeemsAlive());
    }

    [Fact]
    public void Records_that_have_long_been_silent_are_taken_over_even_if_damaged()
    {
        OwnerRecord record = Plant(Elsewhere);
        File.WriteAllText(record.Path, """{"process":null""");
        File.SetLastWriteTimeUtc(record.Path, DateTime.UtcNow - OwnerWatch.SilenceLimit);
        using var held = FolderLock.Acquire(temporary.Root);
        Assert.Equal(ProcessIdentity.Current, Assert.Single(OwnerRecord.AllIn(temporary.Root)).Read()!.Process);
    }

    [Fact]
    public async Task An_owner_that_has_just_fallen_silent_is_waited_for_and_the_wait_can_be_interrupted()
    {
        OwnerRecord record = Plant(Elsewhere);
        var log = new RecordedLog();
        using var interruption = new CancellationTokenSource();
        Task waiting = Task.Run(() => FolderLock.Acquire(temporary.Root, log.Logger, interruption.Token));
        await log.Shows("by process 41 on node07; waiting up to 30 s");
        await interruption.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => waiting);
        Assert.Equal([record], OwnerRecord.AllIn(temporary.Root));
    }

    [Fact]
    public void On_this_machine_the_process_itself_is_asked()
    {
        Assert.Equal(OwnerState.Alive, StateAtOnce(Plant(ProcessIdentity.Current)));
        Assert.Equal(OwnerState.Gone, StateAtOnce(Plant(ProcessIdentity.Current with { Start = "an earlier process with this id" })));
    }

    [Fact]
    public void The_copy_of_a_folder_in_use_is_free()
    {
        using var held = FolderLock.Acquire(temporary["original"]);
        File.Copy(Assert.Single(OwnerRecord.AllIn(temporary["original"])).Path, temporary[".owner-copied"]);
        Assert.False(FolderLock.IsHeld(temporary.Root));
    }

    [Fact]
    public void A_process_that_has_lost_its_folder_changes_nothing_in_it()
    {
        using var sweep = FolderLock.Acquire(temporary.Root);
        using var point = FolderLock.Acquire(temporary["point"]);
        var stale = new CheckpointStore(temporary["point/checkpoints"], "");
        stale.Save(9, new byte[] { 9 });
        string newest = Assert.Single(Directory.GetFiles(temporary["point/checkpoints"]));
        byte[] content = File.ReadAllBytes(newest);

        Assert.Single(OwnerRecord.AllIn(temporary.Root)).Delete();
        Assert.Throws<FolderLostException>(() => stale.Save(5, new byte[] { 5 }));
        Assert.Throws<FolderLostException>(() => stale.Save(9, new byte[] { 5 }));
        Assert.Throws<FolderLostException>(() => FolderLock.Acquire(temporary["next point"]));
        Assert.Equal([newest], Directory.GetFiles(temporary["point/checkpoints"]));
        Assert.Equal(content, File.ReadAllBytes(newest));

        // The point's record has no heartbeat of its own, and ends with the sweep's.
        Assert.Equal(OwnerState.Gone, StateAtOnce(Assert.Single(OwnerRecord.AllIn(temporary["point"]))));
    }

    [Fact]
    public void A_folder_that_is_lost_during_a_write_keeps_its_file()
    {
        using var held = FolderLock.Acquire(temporary.Root);
        AtomicFile.WriteText(temporary["result"], "kept");
        Assert.Throws<FolderLostException>(() => AtomicFile.Write(temporary["result"], _ => OwnerRecord.AllIn(temporary.Root)[0].Delete()));
        Assert.Equal("kept", File.ReadAllText(temporary["result"]));
    }

    private static OwnerState StateAtOnce(OwnerRecord record) => new OwnerWatch(record).Wait(TimeSpan.Zero, default);

    private OwnerRecord Plant(ProcessIdentity process)
    {
        var owner = new Owner(process, temporary.Root, Enclosing: null);
        File.WriteAllText(temporary[".owner-planted"], JsonSerializer.Serialize(owner, OwnerJson.Default.Owner));
        return new OwnerRecord(temporary[".owner-planted"]);
    }
}
