using Demon.Evolution.Strategies.Exploring;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Features.Tests.Systems;
using Demon.Trap;

namespace Demon.Features.Tests.Experiments.Runs;

/// <summary>A budget as the user of a run's folder sees it.</summary>
public sealed class BudgetRunTests(LocalPool pool) : IClassFixture<LocalPool>, IDisposable
{
    private static readonly PowerExperiment Small = PowerExperiment.Load(
        "position", "protocol.hidden=[2]", "search.population=8", "search.generations=6", "search.events=128", "simulation.burn_in=2",
        "simulation.events=20_000");

    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [Fact]
    public async Task A_run_that_is_given_more_and_more_has_the_bytes_of_one_that_had_it_all()
    {
        RunFolder straight = new(temporary["straight"]);
        RunFolder extended = new(temporary["extended"]);
        Result expected = await Train(straight, Small.With("search.budget=5e7"));
        await Train(extended, Small);
        await Resume(extended, "search.budget=1e7");
        Result actual = await Resume(extended, "search.budget=5e7");

        AssertSameFiles(straight, extended);
        Assert.Equal((expected.Events, expected.Budget), (actual.Events, actual.Budget));
        Assert.InRange(actual.Events, 3.5e7, 5e7);

        List<StartRecord> starts = straight.ReadStarts();
        Assert.Equal(Enumerable.Range(0, expected.Exploration!.Starts + 1), starts.Select(start => start.Number));
        Assert.Equal(straight.ReadHistory()[^1].Cost, starts.Sum(start => start.Cost));
        Assert.NotEmpty(expected.Exploration.RunnersUp);
        Assert.All(expected.Exploration.RunnersUp, kept => Assert.NotNull(AsPower.LoadSource(straight.Inside(kept.File)).Parameters));
    }

    [Fact]
    public async Task Progress_counts_all_starts_that_have_begun()
    {
        // The progress reads its clock at every report.
        int shown = 0;
        Progress? progress = null;
        progress = new Progress(() => shown = Math.Max(shown, progress!.Read()?.Starts ?? 0));

        Result result = await Run.TrainOrResumeAsync(
            new RunFolder(temporary["run"]), Small.With("search.budget=2e7"), pool.Context() with { Progress = progress });

        Assert.Equal(result.Exploration!.Starts, shown);
    }

    [Fact]
    public async Task Finalists_that_all_can_run_away_do_not_pass_by_luck_and_evaluating_repeats_the_result()
    {
        // The formula has no value beyond 9.4, which a few trajectories in a million reach.
        Experiment edge = Tasks.Read("""
            seed = 8
            task = { kind = "timed", duration = 2, rest = 0, steps = 10, success = "x > 3", minimise = "failure", work_price = 0.001 }
            oscillator.dynamics = "overdamped"
            potential.energy = "(x - c0)^2/2 + 1e-9*sqrt(9.4 - x)"
            controls.c0 = { start = 0, end = 0, min = -10, max = 5 }
            protocol = { kind = "schedule", knots = 3 }
            simulation = { trajectories = 2_000_000, substeps = 2, refinement = 2 }
            search = { generations = 1, population = 10, trajectories = 64, max_trajectories = 64, mutation = 1e-4, budget = 3e7 }
            """);
        RunFolder run = new(temporary["run"]);
        Result trained = await Train(run, edge);
        Result evaluated = await Measuring.MeasureAsync(Source.Load(run.Path), pool.Context());

        Assert.Contains(trained.Warnings, warning => warning.Contains("so this is the next best", StringComparison.Ordinal));
        Assert.True(evaluated.Stable);
        Assert.Equal(evaluated.Headline().Value, trained.Headline().Value);
        Assert.True(trained.Events > 3e7 + evaluated.Events, "The validations that failed count too.");
    }

    [Fact]
    public async Task A_budget_too_small_to_matter_is_warned_of()
    {
        var best = PowerExperiment.Load(
            "linear", "protocol.inputs=[v]", "protocol.parameters=[-6.284]", "search.population=8", "search.generations=6",
            "search.events=128", "simulation.events=20_000", "search.budget=5e5");
        Result result = await Train(new RunFolder(temporary["run"]), best);
        Assert.Contains(result.Warnings, warning => warning.Contains("does not cover further starts", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_time_gives_the_budget_that_repeats_its_result()
    {
        RunFolder timed = new(temporary["timed"]);
        RunFolder repeated = new(temporary["repeated"]);
        await Train(timed, Small.With("search.budget=5e6"));
        (Result result, _) = await Run.TrainAsync(timed, timed.ReadExperiment(), pool.Context(), TimeSpan.FromSeconds(0.2));
        await Train(repeated, Small.With($"search.budget={result.Budget}"));

        Assert.True(result.Budget > 5e6);
        AssertSameFiles(timed, repeated);
        Assert.Equal(File.ReadAllText(repeated.ExperimentPath), File.ReadAllText(timed.ExperimentPath));
    }

    [Fact]
    public async Task A_run_that_was_stopped_while_it_spent_a_time_resumes_to_an_end()
    {
        RunFolder run = new(temporary["run"]);
        using var interruption = new CancellationTokenSource();
        RunContext context = pool.Context(interruption.Token);
        Directory.CreateDirectory(run.Path);
        Task running = Run.TrainAsync(run, Small, context, TimeSpan.FromDays(1));
        while (!running.IsCompleted && context.Progress.Read() is not { Starts: > 1 }) await Task.Delay(5);
        await interruption.CancelAsync();
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => running);

        Result result = await Resume(run);
        Assert.NotNull(result.Budget);
        Assert.Equal(result.Budget, run.ReadExperiment().Search.Budget);
    }

    [Theory]
    [InlineData("search.budget=0", "search.budget cannot be 0")]
    [InlineData("search.budget=1e6", "search.budget cannot be 1000000")]
    [InlineData("search.generations=7", "search.generations must stay 6")]
    public async Task What_does_not_continue_the_run_is_refused_and_nothing_is_lost(string change, string message)
    {
        RunFolder run = new(temporary["run"]);
        await Train(run, Small.With("search.budget=5e6"));
        string before = File.ReadAllText(run.ResultPath);
        Refusal.Says(() => Resume(run, change).GetAwaiter().GetResult(), message);
        Directory.Delete(run.CheckpointsPath, recursive: true);
        Refusal.Says(() => Resume(run, change).GetAwaiter().GetResult(), message);
        Assert.Equal(before, File.ReadAllText(run.ResultPath));
    }

    [Fact]
    public void A_budget_too_small_for_one_search_is_refused_when_it_is_read() =>
        Refusal.Says(() => PowerExperiment.Load("position", "search.budget=1e6"), "search.budget is 1,000,000 events", "one search takes");

    private static void AssertSameFiles(RunFolder expected, RunFolder actual)
    {
        foreach (string name in (string[])["protocol.json", "history.csv", "starts.csv", "runner-up-1.json"])
            Assert.Equal(File.ReadAllText(expected.Inside(name)), File.ReadAllText(actual.Inside(name)));
    }

    private Task<Result> Train(RunFolder folder, Experiment experiment) => Run.TrainOrResumeAsync(folder, experiment, pool.Context());

    private Task<Result> Resume(RunFolder folder, params string[] changes) =>
        Train(folder, Resumption.Change(folder.ReadExperiment(), changes));
}
