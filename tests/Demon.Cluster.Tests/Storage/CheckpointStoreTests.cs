using System.Buffers.Binary;
using System.Numerics;
using Demon.Cluster.Storage;
using Demon.Cluster.Tests.Support;
using Demon.Evolution;

namespace Demon.Cluster.Tests.Storage;

public sealed class CheckpointStoreTests : IDisposable
{
    private static readonly SearchSettings Settings = new() { Population = 4, Generations = 10 };
    private static readonly Bowl Problem = new(2);
    private readonly TemporaryFolder temporary = new();
    private readonly RecordedLog log = new();

    public CheckpointStoreTests()
    {
        var training = new Training(Problem, Settings);
        for (int generation = 1; generation <= 5; generation++)
        {
            training.Tell(training.Ask()!.Evaluate(Problem));
            Save(training);
        }
    }

    private IEnumerable<string> Files => Directory.GetFiles(temporary.Root).Order();

    public void Dispose() => temporary.Dispose();

    [Fact]
    public void The_last_three_are_kept_and_the_newest_is_loaded()
    {
        Assert.Equal([PathOf(3), PathOf(4), PathOf(5)], Files);
        Assert.Equal(5, Load()!.Generation);
        Assert.Equal("", log.ToString());
    }

    [Fact]
    public void Every_truncation_and_every_changed_byte_falls_back_to_the_one_before()
    {
        byte[] good = File.ReadAllBytes(PathOf(5));
        for (int i = 0; i < good.Length; i++)
        {
            foreach (byte[] bad in new[] { good[..i], [.. good[..i], (byte)(good[i] ^ 0x10), .. good[(i + 1)..]] })
            {
                File.WriteAllBytes(PathOf(5), bad);
                Assert.Equal(4, Load()!.Generation);
            }
        }

        Assert.Equal(2 * good.Length, log.Count($"{PathOf(5)} is truncated or corrupt"));
        Assert.Equal(Bowl.Finish(new(Problem, Settings)).Champion, Bowl.Finish(Load()!).Champion);
    }

    [Fact]
    public void Damaged_checkpoints_and_drafts_do_not_push_out_good_ones()
    {
        foreach (string path in Files) File.WriteAllBytes(path, []);
        File.WriteAllBytes(PathOf(6) + AtomicFile.DraftSuffix, [1]);
        Assert.Null(Load());
        Assert.Equal(1, log.Count("starting again"));
        Save(new Training(Problem, Settings));
        Assert.Equal([PathOf(0)], Files);
    }

    [Fact]
    public void A_newer_format_is_refused_rather_than_passed_over()
    {
        byte[] file = File.ReadAllBytes(PathOf(5));
        file[8] = 4;
        BinaryPrimitives.WriteUInt32LittleEndian(file.AsSpan(^4), ~file[..^4].Aggregate(uint.MaxValue, BitOperations.Crc32C));
        File.WriteAllBytes(PathOf(5), file);
        Assert.Contains("has format 4, and this release reads format 3", Assert.Throws<SetupException>(Load).Message);
    }

    [Fact]
    public void Another_search_is_refused()
    {
        Assert.Throws<SetupException>(() => new CheckpointStore(temporary.Root, "another").Load(Problem, Settings, log.Logger));
        Assert.Throws<SetupException>(() => new CheckpointStore(temporary.Root, "bowl").Load(new Bowl(3), Settings, log.Logger));
    }

    [UnixFact(Needs = "/dev/full")]
    public void A_full_disk_is_named_and_leaves_the_last_checkpoint_good()
    {
        // Linux's /dev/full answers every write as a full disk does.
        File.CreateSymbolicLink(PathOf(6) + AtomicFile.DraftSuffix, "/dev/full");
        Training training = Load()!;
        training.Tell(training.Ask()!.Evaluate(Problem));
        Assert.Contains("the disk is full", Assert.Throws<IOException>(() => Save(training)).Message);
        Assert.Equal([PathOf(3), PathOf(4), PathOf(5)], Files);
        Assert.Equal(5, Load()!.Generation);
    }

    [Fact]
    public void Old_checkpoints_that_cannot_be_deleted_stop_nothing_and_go_at_a_later_save()
    {
        Training training = Load()!;
        foreach (Exception refusal in (Exception[])[new IOException("It is in use."), new UnauthorizedAccessException()])
        {
            training.Tell(training.Ask()!.Evaluate(Problem));
            Save(training, new CheckpointStore(temporary.Root, "bowl") { DeleteFile = _ => throw refusal });
        }

        Assert.Equal(Enumerable.Range(3, 5).Select(PathOf), Files);
        Assert.Equal(7, Load()!.Generation);

        training.Tell(training.Ask()!.Evaluate(Problem));
        Save(training);
        Assert.Equal([PathOf(6), PathOf(7), PathOf(8)], Files);
    }

    private string PathOf(int generation) => temporary[$"generation-{generation:D7}.checkpoint"];

    private Training? Load() => new CheckpointStore(temporary.Root, "bowl").Load(Problem, Settings, log.Logger);

    private void Save(Training training, CheckpointStore? store = null)
    {
        using var state = new MemoryStream();
        training.Save(new BinaryWriter(state));
        (store ?? new CheckpointStore(temporary.Root, "bowl")).Save(training.Generation, state.ToArray());
    }
}
