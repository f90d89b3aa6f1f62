using Demon.Evolution.Rounds;
using Demon.Systems;
using Demon.Systems.Scoring;

namespace Demon.Features.Tests.Systems;

/// <summary>A worker that computes any part of an erasure differently must give other bits for the probes.</summary>
public sealed class PotentialProbesTests
{
    [Fact]
    public void The_probes_depend_on_every_part_of_an_erasure()
    {
        Func<PotentialJob, PotentialJob>[] changes =
        [
            job => job with { Task = job.Task with { StatedGoal = null } },
            job => job with { Task = job.Task with { WorkPrice = 0 } },
            job => job with { Softness = job.Softness is { } softness ? softness with { Width = 0.31 } : null },
            job => job with { Softness = job.Softness is { } softness ? softness with { NearMiss = 0 } : null },
            job => job with { Task = job.Task with { Rest = 1.01 * job.Task.Rest } },
        ];
        double[] answers = Answers(job => job);
        Assert.All(answers, answer => Assert.True(double.IsFinite(answer)));
        Assert.All(changes, change => Assert.NotEqual(answers, Answers(change)));
        Assert.Contains(PotentialProbes.All, probe => probe.Count > 1 && JobOf(probe).Shape.IsSchedule);
    }

    private static double[] Answers(Func<PotentialJob, PotentialJob> change) =>
        [.. PotentialProbes.All.SelectMany(probe => probe.Evaluate(change(JobOf(probe)).Evaluator()))];

    private static PotentialJob JobOf(Round probe)
    {
        Assert.True(PotentialScenario.Instance.TryGetJob(probe.Workload.Objective, out string? job));
        return PotentialJob.Parse(job);
    }
}
