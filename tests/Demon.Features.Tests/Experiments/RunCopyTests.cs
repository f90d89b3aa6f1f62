using CsCheck;
using Demon.Cluster.Membership;
using Demon.Cluster.Standbys;
using Demon.Cluster.Wire;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Serilog.Core;

namespace Demon.Features.Tests.Experiments;

/// <summary>A coordinator's sender and a standby's receiver, joined without a network.</summary>
public sealed class RunCopyTests : IDisposable
{
    private static readonly string[] Names =
    [
        "sweep.csv", "point-1/experiment.toml", "point-1/history.csv", "point-1/result.json", "point-2/runner-up-1.json",
        "point-1/checkpoints/generation-0000000.checkpoint", "point-2/checkpoints/pages/history-00000a.page",
    ];

    private static readonly string[] UsersOwn = ["mine.txt", "protocol-mine.json", "point-9/result.json", "runs/first/result.json"];

    private static readonly int[] Lengths = [0, 1, Link.FragmentBytes, Link.FragmentBytes + 1, 1_200_000];

    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [Fact]
    public void Whatever_the_two_folders_held_the_copy_ends_with_the_files_of_the_run_and_keeps_its_own()
    {
        int cases = 0;
        Gen<(string Name, int Length)[]> files =
            Gen.Select(Gen.Int[0, Names.Length - 1], Gen.Int[0, Lengths.Length - 1], (i, j) => (Names[i], Lengths[j])).Array[0, 6];
        Gen.Select(files, files).Check(12, folders =>
        {
            string run = $"run{++cases}", copy = $"copy{cases}";
            foreach (string folder in (string[])[run, copy]) WriteGrid(folder);
            foreach ((string name, int length) in folders.Item1) Write(run, name, length);
            foreach ((string name, int length) in folders.Item2) Write(copy, name, length);
            Write(run, "notes.txt", 5);
            foreach (string name in UsersOwn) Write(copy, name, 5);

            Copy(run, copy);
            Assert.Equal(
                Contents(run).Where(file => file.Name != "notes.txt"), Contents(copy).Where(file => !UsersOwn.Contains(file.Name)));
            Assert.All(UsersOwn, name => Assert.True(File.Exists(temporary[$"{copy}/{name}"])));
        });
    }

    [Fact]
    public void A_plan_is_sent_first_a_page_before_its_checkpoint_and_a_result_last()
    {
        string[] order =
        [
            "experiment.toml", "checkpoints/pages/history-00000a.page", "checkpoints/generation-0000009.checkpoint", "starts.csv",
            "result.json",
        ];
        foreach (string name in order.Reverse()) Write("run", name, 10);
        Assert.Equal(order, Copy("run", "copy").OfType<FilePiece>().Select(piece => piece.Name));
    }

    [Fact]
    public void A_copy_that_is_ahead_is_left_alone()
    {
        foreach (string folder in (string[])["run", "copy"]) Write(folder, "experiment.toml", 10);
        Write("run", "checkpoints/generation-0000008.checkpoint", 10);
        Write("copy", "checkpoints/generation-0000009.checkpoint", 10);
        (string, string)[] before = [.. Contents("copy").Where(file => file.Name != ".run")];
        Assert.True(((CopyMark)Copy("run", "copy")[^1]).IsWhole);
        Assert.Equal(before, Contents("copy").Where(file => file.Name != ".run"));
    }

    [Fact]
    public void A_folder_that_is_lost_during_a_pass_does_not_take_the_checkpoints_of_the_copy_with_it()
    {
        foreach (string folder in (string[])["run", "copy"]) WriteGrid(folder);
        Write("run", "point-1/checkpoints/generation-0000009.checkpoint", 10);
        Write("copy", "point-1/checkpoints/generation-0000008.checkpoint", 10);
        Copy("run", "copy", onFile: () => Directory.Delete(temporary["run/point-1"], recursive: true));
        Assert.True(File.Exists(temporary["copy/point-1/checkpoints/generation-0000008.checkpoint"]));
    }

    [Theory]
    [InlineData("../experiment.toml")]
    [InlineData("point-1/../../result.json")]
    [InlineData("/experiment.toml")]
    [InlineData("experiment.toml\n")]
    [InlineData(".lock")]
    [InlineData("report.html")]
    public void No_other_file_is_ever_written(string name)
    {
        var receiver = new CopyReceiver(RunFiles.OfStandby(Directory.CreateDirectory(temporary["copy"]).FullName));
        Assert.Throws<InvalidDataException>(() => receiver.Receive(new FilePiece(0, name, [1], IsLast: true)));
        Assert.Empty(Directory.GetFiles(temporary.Root, "*", SearchOption.AllDirectories));
    }

    [Fact]
    public void A_lost_piece_is_noticed()
    {
        var receiver = new CopyReceiver(RunFiles.OfStandby(temporary.Root));
        receiver.Receive(new FilePiece(0, "result.json", [1], IsLast: false));
        Assert.Throws<InvalidDataException>(() => receiver.Receive(new FilePiece(2, "result.json", [3], IsLast: true)));
    }

    [Theory]
    [InlineData("runs/first/protocol.json")]
    [InlineData("point-1/checkpoints/generation-0000001.checkpoint")]
    [InlineData("starts.csv")]
    public void A_new_folder_in_which_a_copy_could_replace_anything_is_refused(string name)
    {
        Write("project", "notes/result.json", 5);
        RunFiles.RequireFreeForCopy(temporary["project"]);
        Write("project", name, 5);
        Assert.Contains(name, Assert.Throws<BadInputException>(() => RunFiles.RequireFreeForCopy(temporary["project"])).Message);
    }

    private void WriteGrid(string folder) => new SweepFolder(Directory.CreateDirectory(temporary[folder]).FullName)
        .WriteGrid(SweepGrid.Plan("linear", [], ["seed=1..2"], new SortedSet<string>()));

    private void Write(string folder, string name, int length)
    {
        string path = temporary[$"{folder}/{name}"];
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        byte[] content = new byte[length];
        new Random(folder.Length + name.Length).NextBytes(content);

        // A standby reads an experiment before it stores it, so that is one long comment.
        if (name.EndsWith(".toml", StringComparison.Ordinal))
            content = [.. content.Select(value => "#abc"u8[value % 4]).Prepend((byte)'#')];
        File.WriteAllBytes(path, content);
    }

    private static string Text(string path) => Convert.ToBase64String(File.ReadAllBytes(path));

    private IEnumerable<(string Name, string Content)> Contents(string folder) =>
        Directory.GetFiles(temporary[folder], "*", SearchOption.AllDirectories).Order()
            .Select(path => (Path.GetRelativePath(temporary[folder], path).Replace('\\', '/'), Text(path)));

    /// <summary>Makes one pass, and returns its messages.</summary>
    private List<ICopyMessage> Copy(string from, string to, Action? onFile = null)
    {
        CoordinatorNode node = CoordinatorNode.ClaimAsync(new() { Listen = "127.0.0.1:0" }, Logger.None, default).GetAwaiter().GetResult();
        node.Files = RunFiles.OfCoordinator(temporary[from]);
        var receiver = new CopyReceiver(RunFiles.OfStandby(Directory.CreateDirectory(temporary[to]).FullName));
        List<ICopyMessage> messages = [];
        CopySender? sender = null;
        sender = new CopySender("standby", "127.0.0.1:1", node, message =>
        {
            messages.Add((ICopyMessage)message);
            if (message is FilePiece) onFile?.Invoke();
            if (receiver.Receive(messages[^1]) is { } receipt) sender!.Receive(receipt);
        });
        sender.Finish();
        sender.RunAsync().GetAwaiter().GetResult();
        Assert.Null(sender.Fault);
        return messages;
    }
}
