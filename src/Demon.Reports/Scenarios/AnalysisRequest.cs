namespace Demon.Reports.Scenarios;

/// <summary>The options of <c>demon analyze</c>.</summary>
/// <param name="Sampling">Of the fluctuation theorems.</param>
/// <param name="Cutoff">A cutoff Δ for the paper's law of work, in 1/ω₀, if the user gave one.</param>
internal sealed record AnalysisRequest(Sampling Sampling, double? Cutoff);

/// <summary>How many trajectories test a fluctuation theorem. The defaults are the paper's.</summary>
/// <param name="Subsets">Independent subsets, whose scatter gives the error.</param>
/// <param name="Trajectories">In each subset.</param>
internal sealed record Sampling(int Subsets = 50, int Trajectories = 20_000)
{
    public const int MaxSubsets = 1000, MinTrajectories = 64, MaxTrajectories = 100_000_000;

    internal bool IsValid => Subsets is >= 2 and <= MaxSubsets && Trajectories is >= MinTrajectories and <= MaxTrajectories;

    internal long Size => (long)Subsets * Trajectories;
}
