using Demon.Physics.Harmonic.Theory;

namespace Demon.Physics.Tests;

public sealed class ReferenceValueTests
{
    public static TheoryData<int> Cases => [.. Enumerable.Range(0, ReferenceCase.All.Count)];

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_theory_matches_to_a_part_in_a_million(int index)
    {
        ReferenceCase expected = ReferenceCase.All[index];
        LinearSteadyState? state = LinearTheory.Solve(expected.Apparatus, expected.Protocol);
        Assert.Equal(expected.Stable, state is not null);
        if (state is null) return;

        (string, double)[] values =
        [
            ("power", state.Power), ("vg_rho", state.VgRho), ("vg_scale", state.VgScale),
            ("work_std", state.VgScale == 0 ? 0 : state.VgScale * double.Hypot(1, state.VgRho)),
            ("x_rms", Math.Sqrt(state.MeanSquareX)), ("v_rms", Math.Sqrt(state.Covariance[1, 1])),
            ("trap_rms", state.TrapRms), ("ceiling", Ceiling.Of(expected.Apparatus, expected.Protocol)),
        ];
        foreach ((string key, double value) in values) Assert.True(Math.Abs(value / expected[key] - 1) < 1e-6,
            $"{key}: {value} for {expected[key]}");
    }

    [Theory]
    [MemberData(nameof(Cases))]
    public void The_simulation_matches_within_four_standard_errors(int index)
    {
        ReferenceCase expected = ReferenceCase.All[index];
        Measurement measured = Simulation.Measure(expected.Apparatus, expected.Protocol, 20_000_000, seed: (ulong)index);
        Assert.Equal(expected.Stable, measured.Stable);
        if (!measured.Stable) return;

        // The file has nine digits, fewer than the error bar at Q = 1e6 resolves; the theory agrees with it and has them all.
        LinearSteadyState exact = LinearTheory.Solve(expected.Apparatus, expected.Protocol)!;
        Assert.Equal(expected["power"], measured.Power, 4 * measured.PowerError + 5e-10);
        Assert.Equal(exact.Power, measured.Power, 4 * measured.PowerError);
        Assert.Equal(expected["power"], measured.WorkPower, 4 * measured.WorkPowerError);
        Assert.Equal(1, measured.WorkStd / expected["work_std"], 0.005);
        Assert.Equal(1, measured.VRms / expected["v_rms"], 0.005);
        Assert.Equal(1, measured.XRms / expected["x_rms"], 0.02);
        Assert.Equal(1, measured.TrapRms / expected["trap_rms"], 0.02);
        Assert.Equal(1, measured.EffectiveTemperature / exact.EffectiveTemperature, 0.01);
        Assert.True(measured is { HalvesAgree: true, EstimatorsAgree: true, Drifts: false });
    }
}
