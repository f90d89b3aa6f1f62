using System.Numerics;

namespace Demon.Trap.Analysis;

/// <summary>
/// The paper's theory of the feedback x₀ = −α₀v applied continuously: an oscillator with more friction, at a lower temperature. Gain is α₀,
/// and Quality is that of the free oscillator.
/// </summary>
internal readonly record struct ColdDamping(double Quality, double Gain)
{
    /// <summary>False where the feedback would undo all the friction. Nothing else here holds then.</summary>
    public bool IsDamped => DampingRatio > 0;

    /// <summary>γ_eff/γ.</summary>
    public double DampingRatio => 1 + Gain * Quality;

    /// <summary>T_eff/T.</summary>
    public double Temperature => 1 / DampingRatio;

    /// <summary>The power is in kT/t_r.</summary>
    public double Power => 1 - Temperature;

    /// <summary>Γ = γ_eff/m, in ω₀.</summary>
    public double Rate => Gain + 1 / Quality;

    /// <summary>⟨v(t)v(0)⟩/⟨v²⟩: the paper's g_v, whose rates a± are complex when Γ is under 2.</summary>
    public double VelocityCorrelation(double time)
    {
        Complex root = Complex.Sqrt(Rate * Rate - 4);
        if (root.Magnitude < 1e-5) return Math.Exp(-time) * (1 - time);
        Complex fast = (Rate + root) / 2;
        Complex slow = 1 / fast;
        return ((fast * Complex.Exp(-fast * time) - slow * Complex.Exp(-slow * time)) / root).Real;
    }

    /// <summary>
    /// Gives the paper's law for the work of one event, which averages the acceleration over a cutoff Δ. Times are in 1/ω₀.
    /// </summary>
    public VarianceGamma WorkLaw(double interval, double cutoff)
    {
        double spread = Math.Sqrt(2 * (1 + Gain * Gain) * (1 - VelocityCorrelation(cutoff))) / cutoff;
        return new(Math.Sign(Gain) / spread, interval * Math.Abs(Gain) * Temperature * spread);
    }

    /// <summary>
    /// The cutoff under which the sampled work is most likely, from a ten-thousandth of the interval up to a hundred times it.
    /// </summary>
    public double FitCutoff(double interval, Distribution work)
    {
        Bin[] bins = [.. work.Density(work.Reach(1e-4), 24).Where(bin => bin.Density.Value > 0)];
        ColdDamping theory = this;
        double Misfit(double cutoff)
        {
            VarianceGamma law = theory.WorkLaw(interval, cutoff);
            if (!law.IsProper) return double.MaxValue;
            return -bins.Sum(bin => bin.Density.Value * Math.Log(Math.Max(law.Probability(bin.From, bin.To), 1e-300)));
        }

        return Scan.Minimum(Misfit, 1e-4 * interval, 100 * interval);
    }
}
