using Demon.Physics.Harmonic;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Theory;
using Demon.Physics.Protocols;

namespace Demon.Physics.Tests;

public sealed class SimulationTests
{
    private static readonly Apparatus Paper = new();
    private static readonly Protocol ColdDamping = Protocol.Linear(["v"], [-7]);

    [Fact]
    public void The_threshold_protocol_has_its_known_power()
    {
        Measurement measured = Simulation.Measure(Paper, Protocol.Threshold(0.451, 0.504), 200_000_000, seed: 1);
        Assert.Equal(0.5077, measured.Power, 0.0006);
        Assert.Equal(0.504, measured.TrapRms, 1e-6);
    }

    [Theory]
    [InlineData(0.01, 1e4)]
    [InlineData(0.5, 1)]
    [InlineData(10, 0.02)]
    [InlineData(1e8, 0.1)]
    public void Without_feedback_equipartition_holds(double quality, double interval)
    {
        Measurement measured =
            Simulation.Measure(new() { Quality = quality, Interval = interval }, Protocol.Linear(["v"], [0]), 10_000_000, seed: 2);
        Assert.Equal(0, measured.Power, 4 * measured.PowerError);
        Assert.Equal(0, measured.WorkPower);
        Assert.Equal(1, measured.XRms, 0.006);
        Assert.Equal(1, measured.VRms, 0.006);
        Assert.Equal(1, measured.EffectiveTemperature, 0.012);
    }

    [Theory]
    [InlineData(6_400)]
    [InlineData(200_000)]
    public void Two_sigma_intervals_cover_the_exact_power_95_times_in_100(long events)
    {
        const double Exact = 0.968214455;
        Measurement[] runs = [.. Enumerable.Range(0, 200).Select(seed => Simulation.Measure(Paper, ColdDamping, events, (ulong)seed))];

        // A binomial of mean 190 and standard deviation 3.
        Assert.InRange(runs.Count(run => Math.Abs(run.Power - Exact) < 2 * run.PowerError), 182, 198);
        Assert.InRange(runs.Count(run => Math.Abs(run.WorkPower - Exact) < 2 * run.WorkPowerError), 182, 198);
    }

    [Fact]
    public void A_linear_instability_too_slow_to_see_is_still_unstable() =>
        Assert.False(Simulation.Measure(Paper, Protocol.Linear(["x", "trap"], [0.2, 0.8000001]), 64_000, seed: 3).Stable);

    [Fact]
    public void A_network_that_wanders_off_is_marked_and_one_that_runs_away_is_unstable()
    {
        static Measurement With(double trapGain) =>
            Simulation.Measure(Paper, Protocol.Network(["x", "trap"], [], [0.1875, trapGain]), 3_000_000, seed: 4);

        Assert.True(With(0.8125) is { Stable: true, Drifts: true });
        Assert.True(With(0.8126) is { Stable: false, Power: double.NaN });
        Assert.True(With(0.81) is { Stable: true, Drifts: false });
    }

    [Fact]
    public void A_runaway_is_stopped_early() =>
        Assert.InRange(Simulation.Measure(Paper, Protocol.Linear(["v"], [-100]), 3_000_000, seed: 5).Events, 1, 10_000);

    [Fact]
    public void The_trap_reaches_its_travel_and_never_passes_it()
    {
        using var stream = new Trajectories(Paper with { Travel = 0.3 }, ColdDamping, noise: 6);
        double furthest = 0;
        for (int block = 0; block < 1000; block++)
        {
            stream.Advance();
            for (int t = 0; t <= Trajectories.Block; t++) furthest = Math.Max(furthest, stream.Trap(t).ToArray().Max(Math.Abs));
        }

        Assert.Equal(0.3, furthest);
    }

    [Fact]
    public void Every_imperfection_at_once_matches_the_theory()
    {
        var apparatus =
            new Apparatus { Quality = 7, Delay = 1.3, PositionNoise = 0.02, VelocityNoise = 0.1, Gain = 0.9, EulerSubsteps = 50 };
        var protocol = new Protocol(new LinearShape([.. "x v x[-2] v[-1] trap trap[-1]".Split(' ').Select(Input.Parse)]),
            [0.4, -1.5, -0.2, 0.3, 0.1, -0.1]);
        Measurement measured = Simulation.Measure(apparatus, protocol, 20_000_000, seed: 7);
        Assert.Equal(LinearTheory.Solve(apparatus, protocol)!.Power, measured.Power, 4 * measured.PowerError);
        Assert.True(measured.EstimatorsAgree);
    }

    [Fact]
    public void Bad_arguments_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Simulation.Measure(Paper with { Quality = double.NaN }, ColdDamping, 1000, 1));
        Assert.Throws<ArgumentException>(() => Simulation.Measure(Paper, ColdDamping, 0, 1));
        Assert.Throws<ArgumentException>(() => Protocol.Linear(["w"], [1]));
        Assert.Throws<ArgumentException>(() => Protocol.Linear(["v[-17]"], [1]));
        Assert.Throws<ArgumentException>(() => Protocol.Network(["v"], [2], [1, 2, 3]));
    }
}
