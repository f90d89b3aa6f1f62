using Demon.Evolution.Rounds;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis.Theorems;

namespace Demon.Trap.Report;

/// <summary>The streams of noise that analyses use. None took part in a training.</summary>
internal static class AnalysisNoise
{
    public static ulong Trajectory(ulong seed) => NoiseKey.For(seed, Purpose.Analysis, 0);

    public static ulong Sensitivity(ulong seed) => NoiseKey.For(seed, Purpose.Analysis, 1);

    public static FluctuationTheorems Theorems(Sampling sampling, ulong seed, ParallelOptions parallel) =>
        new(sampling, stream => NoiseKey.For(seed, Purpose.Analysis, 2 + stream), parallel);
}
