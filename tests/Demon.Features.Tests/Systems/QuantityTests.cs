using Demon.Systems;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

/// <summary>Compares each quantity of a goal, and its error bar, with a closed form.</summary>
public sealed class QuantityTests
{
    // The trap jumps to 2 at once. So the work is 2 − 2 x(0), and the mean of x is 2 (1 − exp(−t)).
    private const string Jump = """
        task = { kind = "timed", duration = 2, steps = 4 }
        oscillator.dynamics = "overdamped"
        potential.energy = "(x - L)^2/2"
        controls.L = { start = 0, end = 2 }
        protocol = { knots = 1, parameters = [2] }
        simulation = { trajectories = 60_000, refinement = 2 }
        """;

    private const string Ring = """
        oscillator.dynamics = "overdamped"
        coordinates.x = { period = 0.7, force = -3, friction = 2 }
        simulation = { refinement = 2 }
        """;

    private static readonly double Decayed = Math.Exp(-2);

    private static (string, double)[] OfJump =>
    [
        ("work", 2), ("variance(work)", 4), ("final(x)", 2 - 2 * Decayed), ("average(x)", 1 + Decayed), ("rate(x)", 1 - Decayed),
        ("variance(3*x - L)", 9), ("final(x*initial(x))", Decayed), ("average(x*initial(x))", (1 - Decayed) / 2),
        ("final(work*x) - work*final(x)", -2 * Decayed), ("average(x)/final(x)", (1 + Decayed) / (2 - 2 * Decayed)),
    ];

    [Fact]
    public void A_timed_task_has_its_exact_quantities() =>
        Agreement.Holds(Read(Jump), 0.06, [.. OfJump, ("rate(L)", 1), ("average(L)", 2), ("final(L - initial(L))", 2)]);

    [Fact]
    public void The_error_bars_of_a_timed_task_are_right() => Agreement.ErrorsAreRight(Read(Jump, "simulation.trajectories=512"), OfJump);

    [Fact]
    public void A_rest_counts_for_the_end_but_not_for_the_duration() => Agreement.Holds(
        Read(Jump, "task.rest=1"), 0.03, ("final(x)", 2 - 2 * Math.Exp(-3)), ("average(x)", 1 + Decayed), ("rate(x)", 1 - Decayed));

    [Fact]
    public void A_success_reads_the_start_of_its_own_trajectory()
    {
        // Two normal numbers with the correlation c differ in sign with the probability arccos(c)/π.
        PotentialExperiment still = Read(Jump, "controls.L.end=0", Parameters(0), "task.duration=0.5", "task.success=x*initial(x) < 0");
        Agreement.Holds(still, 0.01, ("failure", 1 - Math.Acos(Math.Exp(-0.5)) / Math.PI));
    }

    [Theory]
    [InlineData("task.kind=timed", "task.duration=5", "simulation.trajectories=8000")]
    [InlineData("task.kind=timed", "task.duration=5", "simulation.trajectories=8000", "coordinates.x.mass=1")]
    [InlineData("feedback.interval=0.1", "simulation.events=4e5")]
    [InlineData("feedback.interval=0.1", "simulation.events=4e5", "coordinates.x.mass=1")]
    [InlineData("task.kind=cycle", "task.duration=5", "task.steps=50", "simulation.events=4e5")]
    public void A_rate_sees_the_whole_distance_round_a_period(params string[] settings) =>
        Agreement.Holds(Read(Ring, settings), 0.03, ("rate(x)", -1.5), ("average(x)", 0.35), ("variance(x)", 0.49 / 12));

    [Fact]
    public void A_tilted_periodic_potential_has_the_drift_of_Stratonovich()
    {
        // The velocity is (1 − exp(−F)) over the mean of exp(V(x + z) − V(x)) for x and z in one period of 1, with V = U − F x.
        static double Tilted(double x) => Math.Sin(Math.Tau * x) - 4 * x;
        double[] places = [.. Enumerable.Range(0, 200).Select(i => (i + 0.5) / 200)];
        double velocity = (1 - Math.Exp(-4)) / places.Average(x => places.Average(z => Math.Exp(Tilted(x + z) - Tilted(x))));
        PotentialExperiment tilted = Read(
            Ring, "coordinates.x.period=1", "coordinates.x.friction=1", "coordinates.x.force=4", "potential.energy=sin(2*pi*x)",
            "feedback.interval=0.01", "simulation.events=2e6", "simulation.refinement=5");
        Agreement.Holds(tilted, 0.02, ("rate(x)", velocity));
    }

    [Fact]
    public void The_error_bars_of_a_steady_task_are_right()
    {
        string[] small = ["coordinates.y.force=1 - y", "coordinates.y.temperature=2", "feedback.interval=0.1", "simulation.events=16384"];
        Agreement.ErrorsAreRight(
            Read(Ring, small), ("rate(x)", -1.5), ("average(y)", 1), ("variance(y)", 2), ("rate(x)/average(y^2)", -0.5));
    }

    [Fact]
    public void A_switch_forgets_at_twice_its_rate()
    {
        const string Switch = """
            task = { kind = "timed", duration = 1, rest = 0.5 }
            coordinates.s = { flips = 0.7, start = 1 }
            simulation = { trajectories = 60_000, refinement = 2 }
            """;
        Agreement.Holds(Read(Switch), 0.02, ("final(s)", Math.Exp(-2.1)), ("average(s)", (1 - Math.Exp(-1.4)) / 1.4));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.25)]
    [InlineData(2.5)]
    public void A_sensor_reads_any_coordinate_with_its_gain_noise_and_delay(double delay)
    {
        // M holds a reading of y, whose correlation is 3 exp(−t/2), for an interval of 0.5. N holds the velocity of z.
        const string Watched = """
            oscillator.dynamics = "overdamped"
            potential.energy = "(x^2 + y^2 + z^2)/2"
            coordinates = { x = {}, y = { friction = 2, temperature = 3 }, z = { mass = 2 } }
            controls = { M.start = 0, N.start = 0, Old.start = 0 }
            protocol.rules = { M = "y", N = "v_z", Old = "y[-2]" }
            feedback = { interval = 0.5, position_noise = 0.7, velocity_noise = 0.4, gain = 0.9 }
            simulation = { events = 6e5, refinement = 2 }
            """;
        static double Correlation(double age) => 0.9 * 3 * Math.Exp(-age / 4) * (1 - Math.Exp(-0.25)) / 0.25;
        Agreement.Holds(
            Read(Watched, FormattableString.Invariant($"feedback.delay={delay}")), 0.04,
            ("average(M*y)", Correlation(delay)), ("average(Old*y)", Correlation(delay + 2)), ("average(M*x)", 0),
            ("average(M^2)", 0.81 * (3 + 0.49)), ("average(N^2)", 0.81 * (0.5 + 0.16)));
    }
}
