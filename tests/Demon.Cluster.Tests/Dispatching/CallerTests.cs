using System.Runtime.InteropServices;
using Demon.Cluster.Calls;
using Demon.Cluster.Computing;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Library;
using Demon.Cluster.Wire;
using Demon.Evolution;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Tests.Dispatching;

/// <summary>The real caller and schedule, with workers whose jobs the test runs one by one. A genome's score is its only gene.</summary>
public sealed class CallerTests
{
    private readonly Schedule schedule = new(leaseSeconds: double.PositiveInfinity, timeLimit: double.PositiveInfinity);
    private readonly Queue<(WorkerRecord Worker, Job Job)> sent = new();
    private readonly List<(string Worker, double Gene)> calls = [];
    private readonly SampledObjective objective;
    private Func<double, double> score = gene => gene;
    private string running = "";

    public CallerTests() => objective = new SampledObjective(new Objective(gene =>
    {
        calls.Add((running, gene));
        return score(gene);
    }));

    [Fact]
    public void The_first_failure_gets_four_attempts_and_the_next_two_on_other_workers_and_no_question_is_asked_twice()
    {
        using Caller caller = NewCaller();
        Join("a", "b", "c");
        score = gene => gene is 2 or 5 ? throw new IOException() : gene;
        Assert.Equal<object>([1.0, double.NaN, 3.0, 1.0], Run(caller, 1, 2, 3, 1));
        Assert.Equal<object>([3.0, double.NaN, 4.0, double.NaN], Run(caller, 3, 2, 4, 5));
        Assert.Equal([1, 2, 2, 2, 2, 3, 4, 5, 5], calls.Select(call => call.Gene).Order());
        Assert.Equal(2, calls.Where(call => call.Gene == 5).DistinctBy(call => call.Worker).Count());
    }

    [Fact]
    public void A_passing_fault_may_strike_three_times_even_if_it_is_the_first_or_others_have_lasted()
    {
        using Caller caller = NewCaller();
        Join("a");
        score = gene => gene == 3 || calls.Count(call => call.Gene == gene) <= 3 ? throw new IOException() : gene;
        Assert.Equal<object>([1.0, 2.0], Run(caller, 1, 2));
        Assert.Equal<object>([double.NaN], Run(caller, 3));
        Assert.Equal<object>([4.0], Run(caller, 4));
    }

    [Fact]
    public void A_long_call_is_not_copied_to_an_idle_worker()
    {
        using Caller caller = NewCaller();
        Join("a", "b");
        Open(caller, [1], []);
        schedule.Assign(now: 0);
        schedule.Tick(now: 1e6);
        Assert.Single(sent);
    }

    [Fact]
    public void A_genome_that_ends_its_workers_ranks_last_and_its_neighbours_do_not()
    {
        using Caller caller = NewCaller();
        Join("a");
        int lost = 0;
        void Restart(WorkerRecord worker)
        {
            schedule.RemoveWorker(worker);
            Join($"restart {++lost}");
        }

        List<object> outcome = [];
        Open(caller, [1, 2, 3, 4, 5, 6], outcome);
        Drain(outcome, deadly: 2, Restart);
        Assert.Equal<object>([1.0, double.NaN, 3.0, 4.0, 5.0, 6.0], outcome);
        Assert.Equal(3, lost);
    }

    [Fact]
    public void A_run_stops_if_nothing_ever_works_or_nothing_works_any_more_but_not_for_a_region_that_fails()
    {
        double[] Many(int first) => [.. Enumerable.Range(first, 120).Select(gene => (double)gene)];
        Join("a");
        score = _ => throw new IOException("no licence");
        using Caller hopeless = NewCaller();
        Assert.StartsWith("Every evaluation so far has failed. The first: IOException: no licence", (string)Run(hopeless, 1, 2)[0]);

        using Caller caller = NewCaller();
        score = gene => gene > 1 ? throw new IOException() : gene;
        Run(caller, 1);
        Assert.All(Run(caller, Many(2)), result => Assert.Equal(double.NaN, result));
        score = _ => throw new IOException("no licence");
        Assert.StartsWith("Every evaluation fails now", (string)Run(caller, Many(1000))[0]);
    }

    [Fact]
    public void A_row_that_a_crash_cut_short_is_dropped_and_the_others_are_remembered()
    {
        using var folder = new TemporaryFolder();
        Join("a");
        using (Caller first = NewCaller(folder["rows"])) Run(first, 0.1, 1e-300, 0.123456);
        File.WriteAllText(folder["rows"], File.ReadAllText(folder["rows"])[..^5]);
        calls.Clear();
        using (Caller second = NewCaller(folder["rows"])) Assert.Equal<object>([0.1, 1e-300, 0.123456], Run(second, 0.1, 1e-300, 0.123456));
        Assert.Equal([0.123456], calls.Select(call => call.Gene));
        Assert.Equal(4, File.ReadAllLines(folder["rows"]).Length);
    }

    [Fact]
    public async Task The_time_limit_is_for_one_score_and_not_for_a_job()
    {
        var reply = new TaskCompletionSource<IJobReply>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var threads = new ComputeThreads(1, objective.Build, reply.SetResult);
        double now = 0;

        // Each score moves the clock on by as many seconds as its gene says.
        score = gene =>
        {
            threads.EnforceTimeLimits(now);
            threads.EnforceTimeLimits(now += gene);
            return gene;
        };
        byte[] genomes = MemoryMarshal.AsBytes<double>([0.75, 0.75, 0.75, 1.25, 0]).ToArray();
        threads.Accept(new Job(1, 1, objective.Scoring(1).Objective, genomes, Count: 5, Tally.Width, 0, 0, Segments: 1, TimeLimit: 1));
        Assert.Contains("time limit of 1 s. The genome was [1.25]", Assert.IsType<JobFailed>(await reply.Task).Reason);
    }

    private Caller NewCaller(string? path = null) =>
        new(new ObjectiveCalls(objective, new SearchOptions { FailuresRankLast = true }), path);

    private void Join(params string[] names)
    {
        foreach (string name in names)
        {
            WorkerRecord? worker = null;
            worker = new WorkerRecord(name, threads: 2, remote: true, message =>
            {
                if (message is Job job) sent.Enqueue((worker!, job));
            });
            schedule.AddWorker(worker, now: 0);
        }
    }

    /// <summary>The outcome gets the scores, or else the reason for the failure.</summary>
    private void Open(Caller caller, double[] genes, List<object> outcome)
    {
        var round = new Round(objective.Scoring(1), genes, Dimension: 1, Key: 0);
        void Complete(double[] sums, Capacity _) => outcome.AddRange(Tally.ReadAll(sums, round).Select(tally => (object)tally.Score));
        caller.RequestFor(round, Capacity.Unknown, Complete, outcome.Add).Open(schedule);
    }

    private List<object> Run(Caller caller, params double[] genes)
    {
        List<object> outcome = [];
        Open(caller, genes, outcome);
        Drain(outcome);
        return outcome;
    }

    private void Drain(List<object> outcome, double deadly = double.PositiveInfinity, Action<WorkerRecord>? die = null)
    {
        for (schedule.Assign(now: 0); outcome.Count == 0; schedule.Assign(now: 0))
        {
            (WorkerRecord worker, Job job) = sent.Dequeue();
            if (!schedule.Workers.Contains(worker)) continue;
            running = worker.Name;
            var evaluator = new Lazy<IEvaluator>(objective.Build(objective.Calls.Objective));
            if (MemoryMarshal.Cast<byte, double>(job.Genomes).Contains(deadly)) die!(worker);
            else schedule.Receive(worker, new Assignment(job, evaluator).Run(out _), now: 0);
        }
    }

    private sealed class Objective(Func<double, double> score) : IObjective
    {
        public int Dimension => 1;

        public double Score(ReadOnlySpan<double> genome, ulong noise) => score(genome[0]);
    }
}
