using Demon.Physics;
using Demon.Trap.Analysis;
using Demon.Trap.Analysis.Theorems;
using Demon.Trap.Report;
using static Demon.Reports.Notation;
using static Demon.Trap.Reproducing.ReproductionPlan;

namespace Demon.Trap.Reproducing;

/// <summary>
/// The paper's statements that can be put as numbers. A tolerance is half a unit of the last digit that the paper gives, unless the
/// note says otherwise.
/// </summary>
internal static class Claims
{
    private static readonly Estimate Unknown = new(double.NaN, double.NaN);

    public static Claim[] Of(Evidence evidence) =>
        [.. Power(evidence), .. Damping(evidence), .. Work(evidence), .. Theorems(evidence.Theorems)];

    private static IEnumerable<Claim> Power(Evidence evidence)
    {
        Estimate threshold = evidence[Threshold].Power;
        Estimate position = evidence[Position].Power;
        Estimate velocity = evidence[Velocity].Power;
        double[] found = evidence[Threshold].Experiment.Protocol.Parameters;
        string flat = "The power hardly changes near the optimum, so the tolerance is 0.05 σ. " +
            $"With the paper's h and L we measure {evidence.PaperThreshold.Text()}.";
        yield return new("threshold_power", "Power of the threshold protocol (kT/t_r)", 0.5, 0.05, threshold,
            "The paper says just over 0.5.")
        {
            Euler = evidence.EulerPower(Threshold).Value,
        };
        yield return new("threshold_h", "Its best threshold h (σ)", 0.451, 0.05, found[0], 0, flat);
        yield return new(
            "threshold_l", "Its best location L (σ)", 0.504, 0.05, Math.Abs(found[1]), 0, "The tolerance is the same as for h.");

        double ratio = position.Value / threshold.Value;
        yield return new("position_improvement", "Power of the network of x and x₀, divided by the threshold's", 1.5, 0.1, ratio,
            Math.Abs(ratio) * double.Hypot(position.Error / position.Value, threshold.Error / threshold.Value),
            "The paper says about 50% more, which we take as 40% to 60%. " +
            $"The network gives {position.Text()}. A longer training would give more.")
        {
            Euler = evidence.EulerPower(Position).Value / evidence.EulerPower(Threshold).Value,
        };
        yield return new("velocity_power", "Power of the network of v (kT/t_r)", 0.98, 0.005, velocity,
            $"No protocol of v can pass {Number(evidence[Velocity].Result.Ceiling, 5)} at this t_f. " +
            "The likely reason for the paper's figure is its Euler scheme, which heats the oscillator and lets the demon collect that " +
            "heat. We cannot be sure, since the paper does not state its step.")
        {
            Euler = evidence.EulerPower(Velocity).Value,
        };
        yield return new("power_bound", "The same, against the thermodynamic bound", 1, 0, velocity,
            "The bound is the heat that flows into an oscillator at rest.")
        {
            Relation = Relation.AtMost,
        };

        Estimate[] curve = [.. Intervals.Select(interval => evidence[NameOf(interval)].Power)];
        int rise = Enumerable.Range(1, curve.Length - 1).MaxBy(i => curve[i].Value - curve[i - 1].Value);
        yield return new("slow_feedback_power", $"Power of the network of v at t_f = {Number(Intervals[^1])} t_r (kT/t_r)", 0, 0.005,
            curve[^1],
            "The power vanishes when the oscillator equilibrates between events. The tolerance is the same as for the network's power.");
        yield return new("power_falls_with_interval", "Largest rise in power from one t_f to the next (kT/t_r)", 0, 0.005,
            Difference(curve[rise], curve[rise - 1]),
            "The paper's text describes only a fall. " +
            $"The largest rise here is from t_f = {Number(Intervals[rise - 1])} to {Number(Intervals[rise])}. " +
            "When t_f is half a period, the trap cannot change the next velocity, and the power vanishes. At a longer t_f a gain of the " +
            "opposite sign works again, as the exact theory confirms.")
        {
            Relation = Relation.AtMost,
        };
    }

    private static IEnumerable<Claim> Damping(Evidence evidence)
    {
        VelocityFit? fit = evidence.Explained(Velocity)?.Fit;
        BestDamping exact = BestDamping.For(Evidence.Paper);
        BestDamping euler = BestDamping.For(Evidence.Euler);
        double loss = exact.Power - BestDamping.PowerAt(Evidence.Paper, Evidence.PaperGain);
        static string EulerAt(double gain) => Number(BestDamping.PowerAt(Evidence.Euler, gain));
        yield return new("velocity_linearity", "R² of a straight line through the network of v", 1, 0.05, fit?.LinearR2 ?? double.NaN, 0,
            "The paper says approximately linear. We take that to mean that a line explains 95% of the trap's variance. " +
            "The network has no linear path that could favour this.");
        yield return new("velocity_gain", "Its gain α₀", Evidence.PaperGain, 0.5, fit?.Gain ?? Unknown,
            $"With the exact step the best gain is {Number(exact.Gain, 3)}. Two things could explain the paper's 7. " +
            $"First, a gain of 7 loses only {Number(loss, 1)} kT/t_r, while the paper's score, the work summed over 3×10⁶ events, " +
            $"has an error of {Number(WorkError(evidence), 1)}. Second, the Euler scheme favours a larger gain: it gives a power of " +
            $"{EulerAt(exact.Gain)} at a gain of {Number(exact.Gain, 3)} and {EulerAt(Evidence.PaperGain)} at 7, " +
            $"and its best gain is {Number(euler.Gain, 3)}.")
        {
            Euler = euler.Gain,
        };
        yield return new("linear_equals_network", "Power of the network of v minus that of α₀ = 7 (kT/t_r)", 0, 0.005,
            Difference(evidence[Velocity].Power, evidence.LinearPower),
            "The paper says essentially the same, so the tolerance is that of the network's power. " +
            $"The gain α₀ = 7 gives {evidence.LinearPower.Text()}.")
        {
            Euler = evidence.EulerPower(Velocity).Value - BestDamping.PowerAt(Evidence.Euler, Evidence.PaperGain),
        };

        string fast = $"Simulated at t_f = {Number(Evidence.FastFeedback.Interval)} t_r.";
        Estimate Temperature(double gain) => new(evidence.Fast[gain].EffectiveTemperature, evidence.Fast[gain].PowerError);
        yield return new("continuous_power", "Power of continuous feedback at α₀ = 7 (kT/t_r)", 0.986, 0.0005,
            Evidence.PowerOf(evidence.Fast[Evidence.PaperGain]), fast);
        yield return new("weak_temperature", "T_eff/T of continuous feedback at α₀ = 0.1", 0.5, 0.05, Temperature(Evidence.WeakGain), fast);
        yield return new("strong_temperature", "T_eff/T of continuous feedback at α₀ = 6", 0.016, 0.0005,
            Temperature(Evidence.StrongGain), fast);
    }

    private static IEnumerable<Claim> Work(Evidence evidence)
    {
        double Spread(string name) => evidence[name].Result.WorkStd ?? double.NaN;
        double ratio = Spread(Velocity) / Math.Max(Spread(Threshold), Spread(Position));
        yield return new("work_size", "log₁₀ of the ratio of the spreads of work, with v and with x", 1, 0.5, Math.Log10(ratio), 0,
            $"The paper says an order of magnitude. The standard deviations are {Number(Spread(Threshold), 2)} kT for the threshold, " +
            $"{Number(Spread(Position), 2)} kT for the network of x, and {Number(Spread(Velocity), 2)} kT for the network of v.");

        Explanation linear = evidence.Linear;
        Energetics energy = linear.Energetics;
        double cutoff = linear.FittedCutoff!.Value;
        double exactGap = LawTest.Distance(energy.Work.Distribution, linear.WorkLaw!.Value);
        yield return new("variance_gamma", "Largest gap between the cumulative law of work at α₀ = 7 and the paper's", 0, 0.01,
            LawTest.Distance(energy.Work.Distribution, linear.Damping!.Value.WorkLaw(Evidence.Paper.Step, cutoff)), 0,
            $"The paper says good agreement, which we take as 1%. Its law is used with the fitted cutoff Δ = {Number(cutoff, 3)}/ω₀. " +
            $"The exact law needs no cutoff, and its gap is {Number(exactGap, 1)} (p = {Number(linear.WorkLawPValue ?? double.NaN, 2)}).");
        yield return new("network_work_differs", "p-value of the network's work under the law of its linear fit", LawTest.Level, 0,
            evidence.Explained(Velocity)?.WorkLawPValue ?? double.NaN, 0,
            "The paper finds that the details differ. We take that to mean that a statistical test rejects the law.")
        {
            Relation = Relation.AtMost,
        };

        Estimate gap = Estimate.Of(energy.Work.Totals.Zip(energy.CoolingWork.Totals, (w, wc) => w - wc))
            .Times(1 / (energy.Work.EventsInLane * Evidence.Paper.Interval));
        yield return new("conventions_same_mean", "Mean power by W minus that by W_c, at α₀ = 7 (kT/t_r)", 0, 0, gap,
            "Both are measured on the same trajectories.");
        yield return new("conventions_fluctuations", "Standard deviation of W, divided by that of W_c", 2, 0,
            energy.Work.StandardDeviation / energy.CoolingWork.StandardDeviation, 0,
            "The paper says much larger, which we take as at least twice.")
        {
            Relation = Relation.AtLeast,
        };
    }

    private static IEnumerable<Claim> Theorems(TheoremEvidence theorems)
    {
        yield return One("heat_theorem", "Heat theorem at α₀ = 7", theorems.Heat);
        yield return One("heat_theorem_tanh", "Heat theorem for the network's tanh fit", theorems.TanhHeat);
        yield return One("entropy_theorem_continuous", "Entropy theorem at α₀ = 0.1, continuous", theorems.Weak.Continuous);
        yield return One("entropy_theorem", "Entropy theorem at α₀ = 0.1, t_f = 0.02", theorems.Weak.AtPaper);
        Claim drift = One("entropy_theorem_slow", $"Entropy theorem at α₀ = 0.1, t_f = {Number(TheoremEvidence.LongInterval)}",
            theorems.Weak.AtLong);
        yield return drift with
        {
            Note = $"{drift.Note} The paper sees a drift, and suggests an error in T_eff. The drift remains with the exact T_eff. " +
                "Its cause is that the paper's pumping entropy holds only for continuous feedback.",
        };

        TheoremPoint best = theorems.Strong.AtPaper.Points.MaxBy(point => point.EffectiveSize)!;
        yield return new("entropy_theorem_undecided", "Largest effective sample of the entropy theorem at α₀ = 6", best.LeastToDecide, 0,
            best.EffectiveSize, 0,
            "The paper draws no conclusion here. We take that to mean too few effective trajectories at every τ. " +
            $"By the exact theory, each interval multiplies the average by {Number(theorems.Strong.AtPaper.Points[0].Exact!.Value, 6)}.")
        {
            Relation = Relation.AtMost,
        };
    }

    private static Claim One(string name, string statement, Theorem? theorem)
    {
        if (theorem is null) return new(name, statement, 1, 0, Unknown, "The network has no steady state.");
        static double ErrorsFromOne(TheoremPoint point) => Math.Abs(point.Average.Value - 1) / point.Average.Error;
        TheoremPoint worst = theorem.Points.MaxBy(ErrorsFromOne)!;
        string note = $"Largest deviation from 1: {StandardErrors(ErrorsFromOne(worst))}, at τ = {Number(worst.Tau, 3)}/ω₀.";
        if (worst.Exact is { } exact && exact != 1)
        {
            double largest = theorem.Points.Max(point => point.Deviation!.Value);
            note += $" The exact value there is {Number(exact, 5)}. Largest deviation from the exact values: {StandardErrors(largest)}.";
        }

        return new(name, statement, 1, 0, worst.Average, note);
    }

    private static string StandardErrors(double count) => FormattableString.Invariant($"{count:0.0} standard errors");

    /// <summary>The standard error of the work estimator at α₀ = 7, scaled to the paper's length of trajectory.</summary>
    private static double WorkError(Evidence evidence) =>
        evidence.Linear.PowerOf(evidence.Linear.Energetics.Work).Error * Math.Sqrt(evidence.Events / 3e6);

    private static Estimate Difference(Estimate a, Estimate b) => new(a.Value - b.Value, double.Hypot(a.Error, b.Error));
}
