using Demon.Physics;

namespace Demon.Trap.Analysis.Theorems;

/// <summary>
/// The average of an integral fluctuation theorem over trajectories of one duration. The duration τ is in 1/ω₀, and the error is taken over
/// the subsets. An infinite sample would give Exact, where that is known. Of Size trajectories, EffectiveSize really count.
/// </summary>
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

/// <summary>
/// The heat theorem averages exp(Q − τ/t_r), with Q in kT. The entropy theorem averages exp(−ΔS), with ΔS in k_B, and is null for a
/// protocol without a pumping entropy. The events include the burn-in.
/// </summary>
internal sealed record TheoremResult(Theorem Heat, Theorem? Entropy, long Events);
