using Demon.Evolution.Rounds;
using Demon.Experiments.Scenarios;
using Demon.Physics.Kernel.Vectors;
using Demon.Systems;
using Demon.Systems.Scoring;
using Demon.Trap;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>Short forms of tests/acceptance/potentials.sh.</summary>
public sealed class KnownFigureTests
{
    [Fact]
    public void The_optimum_of_Schmiedl_and_Seifert_is_found()
    {
        PotentialResult result = Train(Read(Drag, "search.generations=40", "protocol.knots=2", "search.population=12"));
        Assert.Equal(25.0 / 3, result.WorkDone!.Value, 4 * result.WorkDoneError!.Value);
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void The_plain_erasure_fails_and_costs_what_an_independent_integrator_found()
    {
        double[] shares = [.. Enumerable.Range(0, 200).Select(step => (step + 0.5) / 200)];
        double[] table = [.. shares.Select(s => s < 0.5 ? 0 : 10.0), .. shares.Select(s => Math.Abs(10 * s - 5))];
        PotentialResult result = Measure(Preset("erasure", "protocol.kind=table", Parameters(table), "simulation.trajectories=30000"));
        Assert.Equal(0.475, result.Failure!.Value, 4 * result.FailureError!.Value);
        Assert.Equal(16.19, result.WorkDone!.Value, 4 * result.WorkDoneError!.Value);
        Assert.Empty(result.Warnings);
    }

    [Theory]
    [InlineData("oscillator.dynamics=overdamped", "protocol.kind=schedule")]
    [InlineData("oscillator.dynamics=underdamped", "protocol.kind=network")]
    public void The_weighted_count_of_a_search_is_the_share_of_a_Gaussian_tail(params string[] settings)
    {
        const double BeyondThreeAndAHalf = 2.3263e-4;
        PotentialExperiment experiment = Read(
            Drag, [.. settings, "controls.L.end=0", "task.success=x < 3.5", "task.minimise=failure", "task.rest=1"]);
        PotentialProblem problem = experiment.Problem();
        var round = Round.Of(problem.Scoring(8), [problem.Space.Start], key: 1);
        Tally tally = Tally.ReadAll(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)), round)[0];
        Assert.Equal(BeyondThreeAndAHalf, tally.Value, 0.2 * BeyondThreeAndAHalf);
    }

    [Fact]
    public void A_free_quartic_well_stays_in_equilibrium()
    {
        PotentialResult result = Measure(Read("potential.energy = 'x^2/2 + 0.1*x^4/4'", "oscillator.quality=1", "feedback.interval=0.2"));
        Assert.Equal(Math.Sqrt(0.81756), result.XRms!.Value, 4 * result.XRmsError!.Value);
        Assert.Equal(1, result.EffectiveTemperature!.Value, 4 * result.EffectiveTemperatureError!.Value);
        Assert.InRange(result.EffectiveTemperatureError.Value, 0, 0.003);
        Assert.Null(result.WorkDone);
    }

    [Fact]
    public void Switching_the_stiffness_by_the_sign_of_x_v_cools_to_a_quarter()
    {
        // The terms are 1, x, v, x x, x v and v v.
        PotentialResult result = Measure(
            Preset("parametric", "protocol.hidden=[]", Parameters(1, 0, 0, 0, 1e6, 0), "simulation.events=3e6", "simulation.burn_in=3000"));
        Assert.Equal(0.241, result.EffectiveTemperature!.Value, 4 * result.EffectiveTemperatureError!.Value);
        Assert.Equal(result.Power!.Value, result.WorkPower!.Value, 4 * (result.WorkPowerError + result.PowerError)!.Value);
    }

    [Fact]
    public void A_harmonic_trap_typed_as_a_formula_agrees_with_the_exact_theory()
    {
        string[] sensors = ["feedback.delay=1.5", "feedback.velocity_noise=0.5", "feedback.position_noise=0.2", "protocol.inputs=[x,v]"];
        var exact = (PowerResult)Measure(PowerExperiment.Load("linear", [.. sensors, Parameters(0.3, -0.8), "simulation.events=1e4"]));
        PotentialResult typed = Measure(Read(
            "potential.energy = '(x - L)^2/2'\ncontrols.L.start = 0",
                [.. sensors, "protocol.hidden=[]", Parameters(0, 0.3, -0.8, 0, 0, 0)]));
        Assert.Equal(exact.ExactPower!.Value, typed.Power!.Value, 4 * typed.PowerError!.Value);
        Assert.InRange(typed.PowerError.Value, 0, 0.002);
    }

    [Fact]
    public void The_Jarzynski_equality_holds_in_a_quartic_well()
    {
        PotentialResult result = Measure(Read(
            Drag, "oscillator.dynamics=underdamped", "potential.energy=L*x^2/2 + x^4/4", "controls.L.start=-1", "controls.L.end=2",
            "protocol.knots=2", Parameters(-1, 2), "simulation.trajectories=1e5"));
        Assert.Equal(1, result.Jarzynski!.Value, 4 * result.JarzynskiError!.Value);
        Assert.True(result.WorkDone - result.FreeEnergyChange > 50 * result.JarzynskiError);
    }

    [Fact]
    public void A_zigzag_cannot_farm_the_integrator()
    {
        IEnumerable<double> zigzag = Enumerable.Range(0, 100).Select(step => step % 2 == 0 ? 1000.0 : -1000);
        PotentialResult result = Measure(Preset(
            "drag", "controls.L.min=-inf", "controls.L.max=inf", "protocol.kind=table", Parameters(zigzag),
                "simulation.trajectories=5000"));
        Assert.True(result.WorkDone > 2.9);
    }

    [Fact]
    public void Escapes_are_counted_and_rank_last()
    {
        PotentialExperiment experiment =
            Read(Drag, "potential.energy=x^2/2 + L*x^3", "controls.L.end=0", "protocol.knots=1", Parameters(0.2));
        PotentialResult result = Measure(experiment);
        Assert.False(result.Stable);
        Assert.Null(result.WorkDone);
        Assert.InRange(result.Escaped, 1e-4, 0.5);
        Assert.Contains("escaped", Assert.Single(result.Warnings));

        var round = new Round(experiment.Problem().Scoring(3), [0.2, 0], Dimension: 1, Key: 1);
        Tally[] tallies = Tally.ReadAll(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)), round);
        Assert.Equal([double.NaN, 0], tallies.Select(tally => tally.Score));
    }

    [Fact]
    public void A_stiff_potential_is_refined_and_a_step_chosen_too_coarse_is_warned_of()
    {
        string[] stiff = ["potential.energy=150*(x - L)^2/2", "protocol.knots=2", Parameters(0, 5), "simulation.trajectories=2000"];
        Assert.Empty(Measure(Read(Drag, stiff)).Warnings);
        Assert.Contains("too coarse", Assert.Single(Measure(Read(Drag, [.. stiff, "simulation.substeps=1"])).Warnings));
    }

    [Fact]
    public void A_jump_of_the_energy_is_warned_of()
    {
        PotentialExperiment experiment =
            Read(Drag, "potential.energy=(x - L)^2/2 + sign(x - 1)", "protocol.knots=1", Parameters(2), "simulation.trajectories=64");
        Assert.Contains(Measure(experiment).Warnings, warning => warning.Contains("kT at x = 1", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("erasure", "protocol.kind=schedule")]
    [InlineData("erasure", "protocol.kind=network")]
    [InlineData("parametric", "simulation.burn_in=10")]
    public void Scores_depend_neither_on_the_vector_width_nor_on_the_other_genomes(string preset, string setting)
    {
        PotentialExperiment experiment = Preset(preset, setting, "search.trajectories=64", "search.events=1024", "feedback.delay=0.5");
        PotentialProblem problem = experiment.Problem();
        Assert.True(experiment.Scenario.TryGetJob(problem.Scoring(0).Objective, out string? job));
        var random = new Random(1);
        double[] Mutant() => [.. problem.Space.Start.Select((value, i) => value + 0.02 * problem.Space.Scales[i] * random.NextDouble())];
        double[][] genomes = [problem.Space.Start, Mutant(), Mutant()];
        double[] Scores(int bits, params double[][] some) =>
            Round.Of(problem.Scoring(0), some, key: 1).Evaluate(PotentialJob.Parse(job).Evaluator(bits));

        double[] together = Scores(VectorWidth.WidestBits, genomes);
        Assert.All(together, score => Assert.True(double.IsFinite(score)));
        Assert.Equal(together[Tally.Width..], Scores(128, genomes[1..]));
    }
}
