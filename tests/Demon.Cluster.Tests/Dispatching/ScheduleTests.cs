using CsCheck;
using Demon.Cluster.Dispatching;
using Demon.Cluster.Tests.Support;
using Demon.Evolution.Rounds;

namespace Demon.Cluster.Tests.Dispatching;

public sealed class ScheduleTests
{
    private static readonly Round Generation = Bowl.RoundOf(genomes: 200, dimension: 2, segments: 5);

    [Fact]
    public void Dropped_repeated_and_reordered_messages_and_failing_workers_never_change_an_answer()
    {
        Gen<Round> rounds = Gen.Select(
            Gen.Int[1, 30], Gen.OneOf(1, 3, 1500), Gen.Int[1, 12], (count, size, segments) => Bowl.RoundOf(count, size, segments));
        var plans = Gen.Select(Gen.Int[1, 3], Gen.OneOf(1e-4, 3e-3, 0.2), Gen.Int[0, 3], Gen.Double[0, 2]);
        Gen.Select(rounds.Array[1, 3], plans.Array[0, 5], Gen.Double[0, 0.4], Gen.OneOf(1e-3, 0.3, 4), Gen.Int).Check(
            count: 400, scenario =>
            {
                (Round[] work, var planned, double faults, double delay, int seed) = scenario;
                var world = new Simulation(seed) { Faults = faults, Delay = delay };
                world.After(seed & 7, () => world.Join(1, 0.01));
                foreach ((int threads, double pace, int fate, double when) in planned)
                {
                    Simulation.Worker worker = world.Join(threads, pace);
                    if (fate == 1) world.After(when, () => world.Schedule.RemoveWorker(worker.WorkerRecord));
                    if (fate >= 2) world.After(when, () => worker.Cut = true);
                    if (fate == 3) world.After(when * 6, () => worker.Cut = false);
                }

                Assert.Equal(work.Select(Bowl.Expected), world.Run(work).Cast<long[]>());
            });
    }

    [Fact]
    public void Batches_follow_speed_and_keep_uneven_workers_busy()
    {
        var world = new Simulation { Delay = 2e-3 };
        Simulation.Worker slow = world.Join(2, 4e-3), fast = world.Join(2, 1e-3);
        world.Run(Bowl.RoundOf(genomes: 20_000, dimension: 2, segments: 1));
        Assert.InRange(slow.Jobs[slow.Jobs.Count / 2].Count, 23, 27);
        Assert.InRange(fast.Jobs[fast.Jobs.Count / 2].Count, 95, 105);
        Assert.InRange((slow.BusySeconds + fast.BusySeconds) / 4 / world.Now, 0.98, 1.001);
        Assert.InRange(fast.WorkerRecord.Status(world.Now).Rate, 1900, 2100);
    }

    [Fact]
    public void A_slow_worker_leaves_a_little_urgent_work_to_a_fast_one()
    {
        var world = new Simulation();
        Simulation.Worker slow = world.Join(1, 0.4), fast = world.Join(1, 0.1);
        List<double> waits = [];
        void OpenUrgent()
        {
            double opened = world.Now;
            Round urgent = Bowl.RoundOf(genomes: 1, dimension: 2, segments: 1) with { IsUrgent = true };
            world.Schedule.Open(urgent, _ => waits.Add(world.Now - opened), Assert.Fail);
        }

        for (int i = 0; i < 20; i++) world.After(5 + 1.03 * i, OpenUrgent);
        world.Run(Bowl.RoundOf(genomes: 400, dimension: 2, segments: 1));

        // The fast worker has one job in hand and one waiting before it. The slow one would need two of its own at least.
        Assert.Equal(20, waits.Count);
        Assert.All(waits, wait => Assert.InRange(wait, 0.1, 0.31));
        Assert.InRange((slow.BusySeconds + fast.BusySeconds) / 2 / world.Now, 0.95, 1.001);
    }

    [Fact]
    public void One_trajectory_spreads_over_all_workers()
    {
        var world = new Simulation();
        Simulation.Worker[] workers = [.. Enumerable.Range(0, 10).Select(_ => world.Join(1, 0.01))];
        Round trajectory = Bowl.RoundOf(genomes: 1, dimension: 2, segments: 1000);
        Assert.Equal(Bowl.Expected(trajectory), world.Run(trajectory)[0]);
        Assert.All(workers, worker => Assert.InRange(worker.WorkerRecord.Status(world.Now).Evaluations, 90, 110));
    }

    [Fact]
    public void A_stragglers_work_is_copied_long_before_its_lease_ends()
    {
        var world = new Simulation();
        world.Join(1, 1e-3);
        Simulation.Worker straggler = world.Join(1, 1e-3);
        world.After(0.2, () => straggler.Stuck = true);
        Assert.Equal(Bowl.Expected(Generation), world.Run(Generation)[0]);
        Assert.InRange(world.Now, 0.5, 1.5);

        // It has no free slot left, so it delays no later round.
        double start = world.Now;
        world.Run(Generation);
        Assert.InRange(world.Now - start, 0.99, 1.02);
    }

    [Fact]
    public void A_job_far_longer_than_a_lease_is_kept_by_heartbeats()
    {
        var world = new Simulation();
        Simulation.Worker only = world.Join(1, 20 * Simulation.LeaseSeconds);
        world.Run(Bowl.RoundOf(3, 1, 1));
        Assert.Equal(3, only.Jobs.Count);
    }

    [Fact]
    public void A_silent_worker_loses_its_leases_and_works_again_when_it_is_heard()
    {
        var world = new Simulation();
        Simulation.Worker only = world.Join(1, 1e-3);
        world.After(0.2, () => only.Cut = true);
        world.After(Simulation.LeaseSeconds + 1, () =>
        {
            Assert.True(world.Schedule.LacksWorkers);
            Assert.Equal(WorkerState.Silent, only.WorkerRecord.Status(world.Now).State);
            Assert.Empty(only.WorkerRecord.Leases);
            only.Cut = false;
        });
        Assert.Equal(Bowl.Expected(Generation), world.Run(Generation)[0]);
        Assert.True(world.Now > Simulation.LeaseSeconds + 1);
    }

    [Fact]
    public void Broken_workers_fail_a_round_only_if_no_other_is_left()
    {
        var world = new Simulation();
        Simulation.Worker[] workers = [.. Enumerable.Range(0, 4).Select(_ => world.Join(2, 1e-3))];
        foreach (Simulation.Worker worker in workers[1..]) worker.Broken = true;
        Assert.Equal(Bowl.Expected(Generation), world.Run(Generation)[0]);
        workers[0].Broken = true;
        Assert.Contains("out of order", (string)world.Run(Generation)[0]);
    }

    [Fact]
    public void Results_do_not_pile_up_without_limit_behind_a_missing_one()
    {
        Round wide = new(new Workload("1", Segments: 1000, Width: 100_000), [0.0], 1, Key: 1);
        var open = new OpenRound(wide, new ObjectiveCost(1), _ => { }, _ => { });
        byte[] results = new byte[100_000 * sizeof(double)];
        JobBlock missing = open.Take(1, threads: 1);
        while (open.HasWork) open.Add(open.Take(1, threads: 1), results);
        Assert.InRange(open.Unassigned, 900, 920);
        open.Add(missing, results);
        Assert.True(open.HasWork);
    }
}
