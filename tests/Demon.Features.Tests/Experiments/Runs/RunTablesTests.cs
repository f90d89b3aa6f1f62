using Demon.Evolution;
using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Trap;
using Serilog.Core;

namespace Demon.Features.Tests.Experiments.Runs;

/// <summary>The tables of a run that is too long for them to be written whole at every checkpoint.</summary>
public sealed class RunTablesTests : IDisposable
{
    private const int OrdinaryRows = 2000;

    private static readonly Goal Goal = PowerExperiment.Load("linear").Goal;

    private static readonly GenerationRecord[] History =
    [
        .. Enumerable.Range(1, 3000).Select(i => new GenerationRecord(i, 10L * i, 1.0 / i, 2, 3, 4, 5, Starts: i > OrdinaryRows ? 7 : 0)),
    ];

    private readonly TemporaryFolder temporary = new();
    private readonly RunFolder folder;
    private readonly RunTables tables;

    public RunTablesTests()
    {
        folder = new RunFolder(temporary.Root);
        tables = new RunTables(folder, Goal, new FileUpdates(Logger.None));
    }

    public void Dispose() => temporary.Dispose();

    [Fact]
    public void A_history_has_the_same_bytes_however_it_was_written()
    {
        foreach (int rows in (int[])[0, 10, 1100, 1100, 1101, OrdinaryRows, OrdinaryRows + 1, 3000])
        {
            Write(rows);
            Assert.Equal(HistoryFile.Format(History[..rows], Goal), File.ReadAllText(folder.HistoryPath));
        }
    }

    [Fact]
    public void Old_rows_are_not_written_again_unless_the_file_has_another_length()
    {
        Write(1100);
        File.WriteAllText(folder.HistoryPath, File.ReadAllText(folder.HistoryPath).Replace("median", "MEDIAN", StringComparison.Ordinal));
        Write(1200);
        Assert.Contains("MEDIAN", File.ReadAllText(folder.HistoryPath));
        File.AppendAllText(folder.HistoryPath, "1201,12");
        Write(1300);
        Assert.Equal(HistoryFile.Format(History[..1300], Goal), File.ReadAllText(folder.HistoryPath));
    }

    [Theory]
    [InlineData("1")]
    [InlineData("11,110,0.09")]
    [InlineData("11,110,0.09,2,3,4,")]
    public void A_row_that_a_power_cut_left_unfinished_is_not_read(string beginning)
    {
        Write(10);
        File.AppendAllText(folder.HistoryPath, beginning);
        Assert.Equal(History[..10], folder.ReadHistory());
    }

    [Fact]
    public void Many_starts_are_written_less_often_and_always_at_the_end()
    {
        Write(2500, starts: 1100);
        Write(2501, starts: 1101);
        Assert.Equal(1100, folder.ReadStarts().Count);
        Assert.False(tables.AreCurrent);
        Write(2800, starts: 1102);
        Assert.Equal(1102, folder.ReadStarts().Count);
        Write(2801, starts: 1103, isLast: true);
        Assert.Equal(1103, folder.ReadStarts().Count);
    }

    private void Write(int rows, int starts = 0, bool isLast = false)
    {
        StartRecord[] ended = [.. Enumerable.Range(0, starts).Select(number => new StartRecord(number, null, 10, 0.1, 0))];
        tables.Write(new TrainingSnapshot(History[..rows], Incumbent: [], ended, Running: [], BudgetUsed: null), isLast);
    }
}
