using Demon.Physics;

namespace Demon.Trap.Analysis.Theorems;

/// <summary>The average of an integral fluctuation theorem over trajectories of one duration.</summary>
/// <param name="Tau">The duration, in 1/ω₀.</param>
/// <param name="Average">With the standard error over the subsets.</param>
/// <param name="Exact">What an infinite sample would give, where that is known.</param>
/// <param name="EffectiveSize">The effective number of trajectories in the average.</param>
/// <param name="Size">The real number.</param>
internal sealed record TheoremPoint(double Tau, Estimate Average, double? Exact, double EffectiveSize, long Size)
{
    /// <summary>
    /// Under 1% of effective trajectories the weights' tail is so heavy that rare ones, most of them never sampled, carry the average.
    /// It then falls short, and its error bar does too.
    /// </summary>
    public double LeastToDecide => Math.Max(0.01 * Size, 100);

    public bool Decided => EffectiveSize >= LeastToDecide;

    /// <summary>The distance from the exact value, in standard errors.</summary>
    public double? Deviation => Exact is { } exact ? Math.Abs(Average.Value - exact) / Average.Error : null;
}

/// <summary>One theorem against the duration, and the distribution of its quantity at the longest.</summary>
internal sealed record Theorem(IReadOnlyList<TheoremPoint> Points, Distribution AtLongest);

/// <param name="Heat">⟨exp(Q − τ/t_r)⟩, and Q in kT.</param>
/// <param name="Entropy">⟨exp(−ΔS)⟩, and ΔS in k_B; null for a protocol without a pumping entropy.</param>
/// <param name="Events">Feedback events simulated, burn-in included.</param>
internal sealed record TheoremResult(Theorem Heat, Theorem? Entropy, long Events);
