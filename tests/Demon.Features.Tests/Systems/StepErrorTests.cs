using Demon.Evolution.Rounds;
using Demon.Systems;

namespace Demon.Features.Tests.Systems;

/// <summary>A search must gain nothing from the error of its integrator.</summary>
public sealed class StepErrorTests
{
    private const string QuarticErasure = """
        task = { kind = "timed", duration = 1, success = "x < 0", minimise = "failure", work_price = 0.05 }
        oscillator.dynamics = "overdamped"
        potential.energy = "a*x + b*x^2 + c*x^4"
        controls = { a = { start = 0, end = 0 }, b = { start = -10, end = -10 }, c = { start = 5, end = 5, min = 0 } }
        simulation.trajectories = 20_000
        """;

    private const string Squeeze = """
        task = { kind = "timed", duration = 4, steps = 40 }
        oscillator.quality = 1000
        potential.energy = "k*x^2/2"
        controls.k = { start = 1, end = 1, min = 0 }
        simulation = { substeps = 1, trajectories = 20_000 }
        protocol.knots = 40
        search = { generations = 60, mutation = 2 }
        """;

    [Fact]
    public void Erasure_without_limits_comes_near_its_optimum()
    {
        PotentialResult result = Tasks.Train(Tasks.Read(QuarticErasure, "seed=2", "search.generations=150", "search.max_trajectories=0"));

        // The Fokker–Planck equation gives an optimum of 0.1229, and doing nothing has 0.5.
        Assert.InRange(result.Objective!.Value, 0.12, 0.15);
        Assert.Equal(result.Failure!.Value + 0.05 * result.WorkDone!.Value, result.Objective.Value, 1e-9);
    }

    [Fact]
    public void A_schedule_that_draws_work_from_an_unstable_step_has_no_good_score()
    {
        // Heun's step is unstable where the stiffness times the step exceeds 2. It throws the particle up, and lowering k then gains.
        PotentialExperiment experiment = Tasks.Read(Squeeze, "oscillator.dynamics=overdamped");
        double[] schedule = [.. Enumerable.Range(0, 40).Select(step => step < 36 ? 1.0 : 30)];

        Tally tally = Tasks.Score(experiment, schedule);

        // Without feedback a cycle gives no work, and the score is minus the work.
        Assert.False(tally.Score > 0, $"The score is {tally.Score}.");
    }

    [Fact]
    public void An_underdamped_search_on_a_coarse_step_keeps_the_second_law()
    {
        PotentialExperiment experiment = Tasks.Read(Squeeze);
        var random = new Random(1);
        int scored = 0;
        for (int trial = 0; trial < 200; trial++)
        {
            double most = 20 + 600 * random.NextDouble();
            double[] schedule = [.. Enumerable.Range(0, 40).Select(step => step < 37 ? 1 : most * random.NextDouble())];
            Tally tally = Tasks.Score(experiment, schedule);
            if (double.IsFinite(tally.Score)) scored++;
            Assert.False(tally.Score > 0, $"Trial {trial} has the score {tally.Score}.");
        }

        Assert.InRange(scored, 20, 200);
    }

    [Fact]
    public void A_stiff_but_honest_schedule_is_scored_on_a_finer_step()
    {
        // The particle relaxes to ⟨x²⟩ = 1/15, so the two jumps of k cost (15 − 1)(1 − 1/15)/2. At the coarse step it is 0.27 more.
        PotentialExperiment experiment = Tasks.Read(Squeeze, "oscillator.dynamics=overdamped", "search.trajectories=8192");

        Tally tally = Tasks.Score(experiment, [.. Enumerable.Repeat(15.0, 40)]);

        Assert.Equal(7 * 14.0 / 15, tally.Value, 0.1);
    }

    [Fact]
    public void The_champion_is_no_worse_than_its_start()
    {
        PotentialResult result = Tasks.Train(Tasks.Read(Squeeze, "oscillator.dynamics=overdamped"));

        // The start leaves k alone, which costs nothing, and nothing costs less.
        Assert.Equal(0, result.WorkDone!.Value, 1e-3);
    }

    [Fact]
    public void A_weighted_count_of_failures_is_never_above_one()
    {
        PotentialExperiment experiment = Tasks.Read(QuarticErasure, "task.success=x < -9", "search.trajectories=64");
        double[] start = experiment.Problem().Space.Start;

        Assert.All(Enumerable.Range(1, 8), key => Assert.Equal(1, Tasks.Score(experiment, start, (ulong)key).Value));
    }
}
