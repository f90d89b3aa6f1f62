using Demon.Systems;
using Demon.Systems.Starts;

namespace Demon.Features.Tests.Systems;

/// <summary>Each way to draw a start must give the moments of the steady state.</summary>
public sealed class StartTests
{
    private const string Instant = """
        task = { kind = "timed", duration = 0.001, steps = 1 }
        oscillator.dynamics = "overdamped"
        simulation = { substeps = 1, trajectories = 60_000, refinement = 3 }

        """;

    private static readonly double[] Line = [.. Enumerable.Range(-300, 601).Select(i => 0.02 * (i + 0.5))];

    [Fact]
    public void One_coordinate_starts_in_the_equilibrium_of_its_own_temperature()
    {
        const string Hot = """
            potential.energy = "x^4/4 - x"
            coordinates.x = { mass = 2, temperature = "bath" }
            controls.bath = 2.5
            """;
        static double Weight(double x) => Math.Exp((x - Math.Pow(x, 4) / 4) / 2.5);
        static double Moment(int power) => Line.Sum(x => Math.Pow(x, power) * Weight(x)) / Line.Sum(Weight);
        Starts<QuadratureStart>(Hot, ("x", Moment(1)), ("x^2", Moment(2)), ("v^2", 2.5 / 2), ("x*v", 0));
    }

    [Fact]
    public void A_constant_force_tilts_two_wells_between_which_no_trajectory_would_pass()
    {
        const string Tilted = """
            potential.energy = "20*(x^2 - 1)^2"
            coordinates.x.force = 0.5
            """;
        static double Weight(double x) => Math.Exp(0.5 * x - 20 * Math.Pow(x * x - 1, 2));
        Starts<ChainStart>(Tilted, ("x", Line.Sum(x => x * Weight(x)) / Line.Sum(Weight)));
    }

    [Fact]
    public void A_linear_equilibrium_is_drawn_around_a_coordinate_that_is_held()
    {
        // With z at 2, the stiffness matrix of x and y is [3 −2; −2 3], whose inverse is [3 2; 2 3]/5.
        const string Chain = """
            potential.energy = "x^2/2 + (y - x)^2 + (y - z)^2/2"
            coordinates = { x = {}, y = { mass = 4, friction = 0.3 }, z = { mass = 0.5, start = 2 } }
            """;
        Starts<GaussianStart>(
            Chain, ("x", 0.8), ("y", 1.2), ("(x - 0.8)^2", 0.6), ("(x - 0.8)*(y - 1.2)", 0.4), ("(z - 2)^2", 0),
            ("v_y^2", 0.25), ("v_z^2", 2), ("v_y*x", 0), ("v_y*v_z", 0));
    }

    [Fact]
    public void A_linear_system_out_of_equilibrium_has_the_moments_to_which_it_relaxes()
    {
        const string Driven = """
            potential.energy = "3*x^2/2"
            coordinates.x = { mass = 2, friction = 1.5, force = "a - 6", temperature = 0.5 }
            coordinates.a = { friction = 0.5, force = "-a", temperature = 4 }
            coordinates.lag = { force = "x - lag", temperature = 0 }
            """;
        static double[] Slope(double xx, double xv, double vv, double xa, double va) =>
            [2 * xv, vv + (xa - 3 * xx - 1.5 * xv) / 2, va - 3 * xv - 1.5 * vv + 0.375, va - 2 * xa, (4 - 3 * xa - 1.5 * va) / 2 - 2 * va];
        double[] steady = RungeKutta.Solve(m => Slope(m[0], m[1], m[2], m[3], m[4]), new double[5], time: 40);
        Starts<GaussianStart>(
            Driven, ("x", -2), ("(x + 2)^2", steady[0]), ("v^2", steady[2]), ("(x + 2)*a", steady[3]), ("v*a", steady[4]), ("a^2", 4),
            ("lag", -2), ("(lag + 2)*(x - lag)", 0));
    }

    [Fact]
    public void Wells_behind_a_high_barrier_are_filled_by_their_free_energies()
    {
        const string Wells = """
            potential.energy = "25*(x^2 - 1)^2 + 0.9*x + exp(x)*(y - x)^2"
            coordinates = { x = {}, y = { mass = 2 } }
            """;

        // The integral over y is proportional to exp(−x/2).
        static double Weight(double x) => Math.Exp(-25 * Math.Pow(x * x - 1, 2) - 0.9 * x - x / 2);
        static double Mean(Func<double, double> value) => Line.Sum(x => value(x) * Weight(x)) / Line.Sum(Weight);
        Starts<ChainStart>(
            Wells, ("sign(x)", Mean(x => Math.Sign(x))), ("x^2", Mean(x => x * x)),
            ("(y - x)^2", Mean(x => Math.Exp(-x) / 2)), ("v_y^2", 0.5));
    }

    [Fact]
    public void Both_wells_are_found_far_from_the_origin()
    {
        const string Shifted = """
            potential.energy = "20*((x - 20)^2/4 - 1)^2 + x/4 + y^2/2"
            coordinates.y = {}
            """;
        static double Weight(double z) => Math.Exp(-20 * Math.Pow(z * z / 4 - 1, 2) - z / 4);
        Starts<ChainStart>(Shifted, ("sign(x - 20)", Line.Sum(z => Math.Sign(z) * Weight(z)) / Line.Sum(Weight)));
    }

    [Theory]
    [InlineData("min(x^2/2, (x - 40)^2/2 - 2) + y^2/2 + 0.1*y^4")]
    [InlineData("min(x^2/2, (x - 40)^2/2 - 2) + 5*(x - y)^2")]
    [InlineData("min(x^2/2 + y^2/2, (x - 40)^2/2 + (y + 70)^2/2 - 2)")]
    public void A_well_far_from_the_others_is_filled(string energy) =>
        Starts<ChainStart>($"coordinates.y = {{}}\npotential.energy = '{energy}'", ("sign(x - 20)", Math.Tanh(1)));

    [Fact]
    public void A_far_well_refuses_a_system_that_must_settle_unless_it_is_empty()
    {
        static string Wells(int height) =>
            $"coordinates.y.temperature = 2\npotential.energy = 'min(x^2/2, (x - 40)^2/2 + {height}) + y^2/2'";
        Refusal.Says(() => Tasks.Read(Instant + Wells(1)), "wells that lie far apart");
        Assert.All(Tasks.Read(Instant + Wells(100)).System.Start.Typical, state => Assert.InRange(state[0], -6, 6));
    }

    [Fact]
    public void An_oscillator_with_little_friction_settles_until_it_has_lost_its_first_energy()
    {
        // The second bath rules out the rule of Metropolis. By equipartition, ⟨x U′⟩ is the temperature.
        const string Ringing = """
            potential.energy = "x^4/4 + y^2/2"
            coordinates = { x = { mass = 1, friction = 0.05 }, y = { temperature = 2 } }
            """;
        Starts<ChainStart>(Ringing, ("x^4", 1), ("v^2", 1));
    }

    [Fact]
    public void A_swimmer_settles_ahead_of_its_trap()
    {
        // The moments obey ⟨x s⟩′ = 2 − 2 ⟨x s⟩ and ⟨x²⟩′ = 2 + 4 ⟨x s⟩ − 2 ⟨x²⟩.
        const string Swimmer = """
            potential.energy = "x^2/2"
            coordinates = { x = { force = "2*s" }, s = { flips = 0.5 } }
            """;
        Starts<ChainStart>(Swimmer, ("s", 0), ("s^2", 1), ("x*s", 1), ("x^2", 3));
    }

    [Fact]
    public void A_switch_whose_rates_keep_detailed_balance_settles_to_the_equilibrium()
    {
        // Each rate is exp(−ΔU/2), and both wells have the same width.
        const string Balanced = """
            potential.energy = "(x - s)^2/2 + s/2"
            coordinates.s.flips = "exp(s/2 - x*s)"
            """;
        Starts<ChainStart>(Balanced, ("s", -Math.Tanh(0.5)), ("x*s", 1), ("x^2", 2));
    }

    private static void Starts<TStart>(string system, params (string Formula, double Mean)[] expected)
    {
        PotentialExperiment experiment = Tasks.Read(Instant + system);
        Assert.IsType<TStart>(experiment.System.Start);
        Agreement.Holds(experiment, 0.04, [.. expected.Select(entry => ($"final(initial({entry.Formula}))", entry.Mean))]);
    }
}
