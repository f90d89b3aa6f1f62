using CsCheck;
using Demon.Cluster.Computing;
using Demon.Cluster.Tests.Support;
using Demon.Cluster.Wire;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Tests.Dispatching;

/// <summary>Jobs that several threads share, and jobs whose genomes the worker breeds.</summary>
public sealed class LargeClusterTests
{
    [Fact]
    public void Ten_thousand_cores_are_kept_busy_by_a_thousand_jobs_a_second_that_carry_no_genome()
    {
        var world = new Simulation { Delay = 1e-3, KeepsOrder = true };
        double[] speeds = [.. Enumerable.Range(0, 200).Select(i => 0.5 + i / 199.0)];
        Simulation.Worker[] workers = [.. speeds.Select(speed => world.Join(threads: 50, secondsPerCell: 1 / (16 * speed)))];
        Round generation = Bowl.SeededRoundOf(genomes: 100_000, dimension: 2, segments: 16);
        Assert.Equal(Bowl.Expected(generation), world.Run(generation)[0]);

        // The work takes 10 s, and no speed was known at the start.
        Assert.InRange(world.Now, 10, 10.4);
        Job[] jobs = [.. workers.SelectMany(worker => worker.Jobs)];
        Assert.InRange(jobs.Length, 1, 13_000);
        Assert.All(jobs, job => Assert.Empty(job.Genomes));
        Assert.Equal(workers.Length, jobs.Count(job => job.Recipe is not null));
    }

    [Fact]
    public void Long_scores_of_uneven_length_do_not_wait_for_each_other()
    {
        var world = new Simulation { CostsVary = true, KeepsOrder = true };
        for (int i = 0; i < 20; i++) world.Join(threads: 50, secondsPerCell: 1);
        world.Run(Bowl.RoundOf(genomes: 30_000, dimension: 1, segments: 1));

        // The work takes 30 s, and the longest of the last thousand scores about 7 s.
        Assert.InRange(world.Now, 30, 42);
    }

    [Fact]
    public void A_listed_genome_is_sent_once_or_twice_for_its_sixteen_segments()
    {
        var world = new Simulation();
        Simulation.Worker[] workers = [.. Enumerable.Range(0, 40).Select(_ => world.Join(threads: 64, secondsPerCell: 0.05))];
        Round generation = Bowl.RoundOf(genomes: 10_000, dimension: 2, segments: 16);
        Assert.Equal(Bowl.Expected(generation), world.Run(generation)[0]);
        Assert.InRange(workers.Sum(worker => worker.Jobs.Sum(job => job.Count)), 10_000, 21_000);
    }

    [Fact]
    public void Genomes_are_sent_where_they_are_fewer_bytes_than_the_recipe()
    {
        var world = new Simulation();
        Simulation.Worker[] workers = [.. Enumerable.Range(0, 8).Select(_ => world.Join(threads: 2, secondsPerCell: 1e-3))];
        Round generation = Bowl.SeededRoundOf(genomes: 300, dimension: 120, segments: 2);
        Assert.Equal(Bowl.Expected(generation), world.Run(generation)[0]);
        Assert.DoesNotContain(workers.SelectMany(worker => worker.Jobs), job => job.IsSeeded);
    }

    [Fact]
    public void Lost_recipes_and_lost_workers_never_change_an_answer()
    {
        Gen<Round> rounds = Gen.Select(Gen.Int[4, 300], Gen.Int[1, 3], Gen.Int[1, 9], Gen.ULong, Bowl.SeededRoundOf);
        Gen.Select(rounds.Array[1, JobReader.RecipesKept + 3], Gen.Int[1, 900].Array[2, 4], Gen.Double[0, 0.3], Gen.Int).Check(
            count: 20, scenario =>
            {
                (Round[] work, int[] threads, double faults, int seed) = scenario;
                var world = new Simulation(seed) { Faults = faults, Delay = 0.05 };
                Simulation.Worker[] workers = Array.ConvertAll(threads, count => world.Join(count, secondsPerCell: 0.04));
                world.After(0.1, () => world.Schedule.RemoveWorker(workers[0].WorkerRecord));
                Assert.Equal(work.Select(Bowl.Expected), world.Run(work).Cast<long[]>());
            });
    }

    [Fact]
    public async Task Real_threads_share_a_job_and_breed_its_genomes()
    {
        await using var cluster = new LoopbackCluster();
        await using ComputePool pool = await cluster.Coordinator();
        _ = cluster.Worker(cluster.Options() with { Threads = 300 });
        await cluster.AssertAnswers(pool, Bowl.SeededRoundOf(genomes: 1000, dimension: 170, segments: 3));
    }

    [Fact]
    public async Task A_job_fails_once_if_one_of_its_parts_throws()
    {
        int calls = 0;
        IJobReply reply = await RunAsync(_ => new Bowl(1, () =>
        {
            if (Interlocked.Increment(ref calls) == 3) throw new InvalidOperationException("the third call");
        }));
        Assert.Contains("the third call", Assert.IsType<JobFailed>(reply).Reason);
    }

    [Fact]
    public async Task A_job_fails_if_one_of_its_parts_never_returns()
    {
        int calls = 0;
        var released = new TaskCompletionSource();
        IJobReply reply = await RunAsync(_ => new Bowl(1, () =>
        {
            if (Interlocked.Increment(ref calls) == 3) released.Task.Wait();
        }), timeLimit: 100);
        released.SetResult();
        Assert.Contains("time limit of 100 s", Assert.IsType<JobFailed>(reply).Reason);
    }

    /// <summary>The only reply to a job of four parts on two threads. A second of the threads' clock passes in each millisecond.</summary>
    private static async Task<IJobReply> RunAsync(Func<string, IEvaluator> build, double timeLimit = double.PositiveInfinity)
    {
        var reply = new TaskCompletionSource<IJobReply>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var threads = new ComputeThreads(2, build, reply.SetResult);
        threads.Accept(new Job(1, 1, "1", new byte[4 * sizeof(double)], Count: 4, Tally.Width, 0, 0, Segments: 2, timeLimit) { Parts = 4 });
        for (double now = 0; !reply.Task.IsCompleted; now++)
        {
            Assert.True(now < 60_000, "The job was never answered.");
            threads.EnforceTimeLimits(now);
            await Task.Delay(1);
        }

        return await reply.Task;
    }
}
