using Demon.Cluster.Coordinating;
using Demon.Cluster.Storage;
using Demon.Cluster.Tests.Support;
using Demon.Evolution;

namespace Demon.Cluster.Tests.Storage;

/// <summary>Checkpoints of a search whose history fills several pages.</summary>
public sealed class LongHistoryTests : IDisposable
{
    private const int Page = Journal<GenerationRecord>.PageRows;

    private static readonly SearchSettings Settings = new() { Population = 4, Generations = 10 * Page };
    private static readonly Bowl Problem = new(2);
    private readonly TemporaryFolder temporary = new();
    private readonly RecordedLog log = new();

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task A_checkpoint_neither_grows_nor_writes_a_page_again()
    {
        var training = new Training(Problem, Settings);
        CheckpointStore store = NewStore();
        await SaveAtAsync(Page + 5, training, store);

        // If it were written again, it would be there.
        File.Delete(PagePath(0, 'b'));
        await SaveAtAsync(4 * Page + 5, training, store);
        Assert.False(File.Exists(PagePath(0, 'b')));
        Assert.Single(Directory.GetFiles(temporary.Root).Select(path => new FileInfo(path).Length).Distinct());
        Assert.Equal(training.History, Load(NewStore()).History);
    }

    [Theory]
    [InlineData(Page - 1)]
    [InlineData(Page)]
    [InlineData(2 * Page + 1)]
    public async Task A_search_goes_on_from_any_place_in_a_page(int stop)
    {
        await SaveAtAsync(stop, new Training(Problem, Settings), NewStore());
        CheckpointStore store = NewStore();
        await SaveAtAsync(3 * Page + 1, Load(store), store);
        Assert.Equal(RunUntil(3 * Page + 1, new Training(Problem, Settings)).History, Load(NewStore()).History);
        Assert.Equal("", log.ToString());
    }

    [Fact]
    public async Task A_damaged_page_is_mended_from_its_copy()
    {
        await SaveAtAsync(2 * Page, new Training(Problem, Settings), NewStore());
        byte[] good = File.ReadAllBytes(PagePath(1, 'a'));
        File.WriteAllBytes(PagePath(1, 'a'), good[..^1]);
        CheckpointStore store = NewStore();
        await SaveAtAsync(2 * Page + 1, Load(store), store);
        Assert.Equal(1, log.Count("missing or corrupt"));
        Assert.Equal(good, File.ReadAllBytes(PagePath(1, 'a')));
    }

    [Fact]
    public async Task Without_either_copy_of_a_page_the_search_is_refused_and_not_begun_again()
    {
        await SaveAtAsync(Page, new Training(Problem, Settings), NewStore());
        Directory.Delete(temporary["pages"], recursive: true);
        Assert.Contains("Restore one of them", Assert.Throws<SetupException>(() => Load(NewStore())).Message);
    }

    private static Training RunUntil(int generation, Training training)
    {
        while (training.Generation < generation) training.Tell(training.Ask()!.Evaluate(Problem));
        return training;
    }

    private static Task SaveAtAsync(int generation, Training training, CheckpointStore store) =>
        new Checkpointer(RunUntil(generation, training), store, new TrainingCallbacks()).SaveAsync();

    private CheckpointStore NewStore() => new(temporary.Root, "bowl");

    private Training Load(CheckpointStore store) => store.Load(Problem, Settings, log.Logger)!;

    private string PagePath(int page, char copy) => Path.Combine(temporary.Root, "pages", $"history-{page:D5}{copy}.page");
}
