using Demon.Evolution.Rounds;
using Demon.Systems.Kinds;
using Demon.Systems.Means;
using Demon.Systems.Model;
using Demon.Systems.Protocols;
using Demon.Systems.Scoring;

namespace Demon.Features.Tests.Systems;

/// <summary>
/// The score that a search for the least failure ranks by. The reference is a plain simulation of a dragged, overdamped particle with
/// exact Gaussian steps. It shares neither the kernel's noise, nor its integrator, nor its sampling by importance.
/// </summary>
public sealed class SoftFailureTests
{
    private const int Steps = 4;
    private const int Looks = 10;
    private const double Duration = 1;
    private const double Rest = 0.5;
    private const double Held = 3;
    private const double End = 1.5;
    private const double CostOfDistance = 0.01;

    // The second row is mostly near misses, and in the third every particle fails by a distance that is a tenth of the score.
    [Theory]
    [InlineData(0, 0.3, 0.3, 0)]
    [InlineData(0, 0.1, 0.9, 0)]
    [InlineData(12, 0.3, 0.3, 0)]
    [InlineData(0, 0.6, 0, 0.02)]
    public void The_score_is_the_mean_soft_failure_and_the_price_of_the_work(double edge, double width, double nearMiss, double price)
    {
        var softness = new Softness(width, nearMiss);
        var task = new PotentialTask("(x - L)^2/2", [new Control("L", 0, End, -9, 9)])
        {
            Damping = Damping.Overdamped,
            Kind = TaskKind.Timed,
            StatedGoal = StatedGoal.LeastFailure,
            WorkPrice = price,
            Duration = Duration,
            Steps = Steps,
            Rest = Rest,
            Success = FormattableString.Invariant($"x > {edge}"),
        };
        var grid = new TimeGrid(Substeps: 20, Looks * TimeGrid.SubstepsPerCheck);
        var job = new PotentialJob(task, ControlShape.Schedule(task, knots: 2), grid, new SamplingPlan(8, 1024, 0, Steps))
        {
            Softness = softness,
        };
        var round = new Round(job.ToWorkload(), [Held, Held], Dimension: 2, Key: 1);
        Tally tally = Tally.ReadAll(round.Evaluate(job.Evaluator()), round)[0];

        var random = new Random(1);
        (double Soft, double Work, bool Failed)[] plain = [.. Enumerable.Range(0, 400_000).Select(_ => Simulate(random, edge, softness))];
        double cost = plain.Average(trajectory => trajectory.Soft + price * trajectory.Work);
        double failure = plain.Average(trajectory => trajectory.Failed ? 1.0 : 0);

        Assert.Equal(cost, -tally.Score, 0.01 * Math.Sqrt(cost));
        Assert.Equal(failure, tally.Value, 0.01 * Math.Sqrt(failure));
    }

    private static (double Soft, double Work, bool Failed) Simulate(Random random, double edge, Softness softness)
    {
        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());
        double Relaxed(double x, double centre, double time) =>
            centre + (x - centre) * Math.Exp(-time) + Math.Sqrt(1 - Math.Exp(-2 * time)) * Normal();
        double Blurred(double margin) => 1 / (1 + Math.Exp(margin / softness.Width));
        static double Energy(double x, double centre) => (x - centre) * (x - centre) / 2;

        double x = Normal();
        double work = Energy(x, Held) - Energy(x, 0);
        x = Relaxed(x, Held, Duration);
        work += Energy(x, End) - Energy(x, Held);

        double least = double.PositiveInfinity;
        for (int look = 0; look < Looks; look++)
        {
            least = Math.Min(least, x - edge);
            x = Relaxed(x, End, Rest / Looks);
        }

        double last = x - edge;
        double soft = Math.Max(Blurred(last), softness.NearMiss * Blurred(Math.Min(least, last)));
        return (soft + CostOfDistance * Math.Max(0, -last), work, last <= 0);
    }
}
