using Demon.Evolution.Rounds;
using Demon.Physics.Protocols;
using Demon.Systems.Kinds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Scoring;

/// <summary>These small rounds take the kernel through all its kinds of arithmetic. A worker must match them to the bit.</summary>
internal static class PotentialProbes
{
    public static IReadOnlyList<Round> All => [Feedback(), Erasure()];

    /// <summary>Probes the work of a protocol with a late and noisy sensor, in a formula with the series of all functions.</summary>
    private static Round Feedback()
    {
        const string Energy = "k*x^2/2 + sin(x)*cos(k) + tanh(x) + log(1 + exp(x))/sqrt(2 + abs(x))";
        var task = new PotentialTask(Energy, [new Control("k", 1, 2, 0.5, 3)])
        {
            Kind = TaskKind.Timed,
            Duration = 1,
            Steps = 8,
            Apparatus = new() { Delay = 0.5, PositionNoise = 0.1 },
        };
        var linear = new NetworkShape([], []) { LinearPath = true };
        var shape = ControlShape.Feedback(task, knots: 1, ["x"], linear);
        var job = new PotentialJob(task, shape, new TimeGrid(2, 0), new SamplingPlan(1, 1, 0, task.Steps));
        return new Round(job.ToWorkload(), [1.5, 0.25], Dimension: 2, Key: 1);
    }

    /// <summary>Probes the soft failure of two schedules after a rest, on noise that is sampled by importance.</summary>
    private static Round Erasure()
    {
        const string Energy = "(x - sign(x - c0)*c1)^2/2 + c0*c1*(sign(x - c0) + sign(c0))";
        var task = new PotentialTask(Energy, [new Control("c0", 0, 0, -5, 5), new Control("c1", 2, 2, -5, 5)])
        {
            Kind = TaskKind.Timed,
            StatedGoal = StatedGoal.LeastFailure,
            Duration = 3,
            Steps = 8,
            Rest = 1,
            Success = "x < 0",
            WorkPrice = 0.01,
        };
        var grid = new TimeGrid(Substeps: 4, RestSubsteps: 4 * TimeGrid.SubstepsPerCheck);
        var job = new PotentialJob(task, ControlShape.Schedule(task, knots: 2), grid, new SamplingPlan(1, 1, 0, task.Steps))
        {
            Softness = new Softness(Width: 0.3, NearMiss: 0.3),
        };
        return Round.Of(job.ToWorkload(), [[0.5, 3, 0.25, 1.5], [2, 1, 1, 2]], key: 2);
    }
}
