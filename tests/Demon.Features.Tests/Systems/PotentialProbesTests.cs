using Demon.Evolution.Rounds;
using Demon.Systems;
using Demon.Systems.Model;
using Demon.Systems.Scoring;
using Demon.Systems.Starts;

namespace Demon.Features.Tests.Systems;

/// <summary>A worker that computes any part of a system differently must give other bits for the probes.</summary>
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

    [Fact]
    public void The_probes_depend_on_every_kind_of_coordinate_and_on_a_settled_start()
    {
        Func<SystemCoordinate, SystemCoordinate>[] changes =
        [
            own => own with { Mass = 1.01 * own.Mass },
            own => own with { Period = 1.01 * own.Period },
            own => own with { Flips = own.Flips is null ? null : $"1.1*({own.Flips})" },
            own => own with { Temperature = own.Temperature is null ? null : "1" },
        ];
        double[] answers = Answers(job => job);
        Assert.All(changes, change => Assert.NotEqual(
            answers, Answers(job => job with { Task = job.Task with { Coordinates = [.. job.Task.Coordinates.Select(change)] } })));
        Assert.Contains(
            PotentialProbes.All.Select(JobOf), job => job.Shape.Free is not null && SteadyStart.Of(new Equations(job.Task)) is ChainStart);
    }

    private static double[] Answers(Func<PotentialJob, PotentialJob> change) =>
        [.. PotentialProbes.All.SelectMany(probe => probe.Evaluate(change(JobOf(probe)).Evaluator()))];

    private static PotentialJob JobOf(Round probe)
    {
        Assert.True(PotentialScenario.Instance.TryGetJob(probe.Workload.Objective, out string? job));
        return PotentialJob.Parse(job);
    }
}
