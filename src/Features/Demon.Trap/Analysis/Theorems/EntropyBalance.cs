using Demon.Physics.Harmonic.Theory;

namespace Demon.Trap.Analysis.Theorems;

/// <summary>
/// The entropy produced under feedback on the true, present velocity: ΔS = −Q − Δ ln P(x, v) − S_pu. The pumping entropy S_pu is the
/// time integral of the feedback's slope g′(v) (Kim and Qian, 2004).
/// </summary>
/// <param name="Feedback">g(v).</param>
/// <param name="Precision">
/// The inverse covariance of x and v in the steady state. P is the Gaussian of that covariance, and trajectories start from it. For
/// linear feedback that is the steady state itself; for tanh feedback it is near, and the theorem holds exactly for any known start.
/// </param>
/// <param name="Lever">A₁₂ of the propagator: an interval shrinks phase space by the factor 1 + g′A₁₂, friction apart.</param>
/// <param name="Step">One interval, in 1/ω₀.</param>
/// <param name="Continuous">
/// Whether the intervals stand in for continuous feedback. Each then pumps ln(1 + g′A₁₂), which tends to g′ dt, and leaves the
/// theorem without an error from the size of the step.
/// </param>
internal sealed record EntropyBalance(VelocityFeedback Feedback, Matrix2 Precision, double Lever, double Step, bool Continuous)
{
    /// <summary>−ln P(x, v), up to a constant.</summary>
    public double Surprise(double x, double v) => Precision.Form(x * x, x * v, v * v) / 2;

    /// <summary>⟨exp(−ΔS)⟩ after some intervals, or null where no closed form is known.</summary>
    public double? Exact(int intervals)
    {
        if (Continuous) return 1;
        if (!Feedback.IsLinear) return null;
        double eachInterval = Math.Exp(-Feedback.Gain * Step) / Math.Abs(1 - Feedback.Gain * Lever);
        return Math.Pow(eachInterval, intervals);
    }
}
