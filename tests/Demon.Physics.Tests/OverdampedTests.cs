using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Tests;

/// <summary>
/// At very low Q the position alone is an Ornstein-Uhlenbeck process: over one interval the stretch shrinks by a = exp(−Q Δt), and gains
/// the variance 1 − a². These tests use that limit, whose error is of order Q², and none of the product's theory.
/// </summary>
public sealed class OverdampedTests
{
    public static TheoryData<double, double> Beads => new() { { 1e-4, 0.01 }, { 1e-4, 0.2 }, { 1e-4, 5 }, { 1e-3, 0.2 } };

    [Theory]
    [MemberData(nameof(Beads))]
    public void The_ceiling_is_the_energy_that_one_interval_stores(double quality, double relaxations)
    {
        Apparatus bead = Bead(quality, relaxations);
        double stored = (1 - Math.Exp(-2 * relaxations)) / 2;
        Assert.Equal(stored, Ceiling.Of(bead, Protocol.Linear(["x"], [0])) * bead.Interval, 1e-4 * stored);
    }

    [Theory]
    [MemberData(nameof(Beads))]
    public void Theory_and_simulation_give_the_heat_of_a_trap_that_follows_the_bead(double quality, double relaxations)
    {
        const double Gain = 0.6;
        double a = Math.Exp(-relaxations);
        double memory = Gain + a * (1 - Gain);
        double meanSquareX = (1 - a * a) / (1 - memory * memory);
        double heat = (1 - a * a) / 2 * (1 - (1 - Gain) * (1 - Gain) * meanSquareX);

        Apparatus bead = Bead(quality, relaxations);
        var protocol = Protocol.Linear(["x"], [Gain]);
        double power = heat / bead.Interval;
        Assert.Equal(power, LinearTheory.Solve(bead, protocol)!.Power, 1e-4 * power);

        Measurement measured = Simulation.Measure(bead, protocol, 3_000_000, seed: 1);
        Assert.Equal(power, measured.Power, 4 * measured.PowerError);
        Assert.Equal(power, measured.WorkPower, 4 * measured.WorkPowerError);
        Assert.InRange(measured.PowerError, 0, 0.01 * power);
        Assert.Equal(Math.Sqrt(meanSquareX), measured.XRms, 0.03);
        Assert.True(measured is { HalvesAgree: true, EstimatorsAgree: true });
    }

    [Fact]
    public void Two_sigma_intervals_of_a_bead_cover_the_exact_power_95_times_in_100()
    {
        Apparatus bead = Bead(0.011, 0.2);
        var protocol = Protocol.Linear(["x"], [0.8]);
        double exact = LinearTheory.Solve(bead, protocol)!.Power;
        IEnumerable<Measurement> runs = Enumerable.Range(0, 200).Select(seed => Simulation.Measure(bead, protocol, 32_000, (ulong)seed));

        // A binomial of mean 190 and standard deviation 3.
        Assert.InRange(runs.Count(run => Math.Abs(run.Power - exact) < 2 * run.PowerError), 182, 198);
    }

    [Fact]
    public void The_best_demon_is_not_above_the_ceiling_by_rounding()
    {
        Apparatus bead = Bead(1e-3, 0.2);
        Protocol best = Protocol.Network(["x", "v"], [], BestMove.For(Propagator.Of(bead)).Gains.Entries);
        Measurement measured = Simulation.Measure(bead, best, 64_000, seed: 2);
        Assert.InRange(measured.Power, 0.999999 * Ceiling.Of(bead, best), Ceiling.Of(bead, best) + measured.PowerError);
    }

    /// <param name="quality">Q.</param>
    /// <param name="relaxations">The interval, in relaxation times of the position, γ/k.</param>
    private static Apparatus Bead(double quality, double relaxations) =>
        new() { Quality = quality, Interval = relaxations / (quality * quality) };
}
