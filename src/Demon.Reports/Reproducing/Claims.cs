using Demon.Physics.Analysis;
using Demon.Physics.Analysis.Theorems;
using Demon.Reports.Explaining;
using static Demon.Reports.Notation;
using static Demon.Reports.Reproducing.ReproductionPlan;

namespace Demon.Reports.Reproducing;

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
        Estimate threshold = evidence[Threshold].Power, position = evidence[Position].Power, velocity = evidence[Velocity].Power;
        double[] found = evidence[Threshold].Experiment.Protocol.Parameters;
        string flat = $"The optimum is flat, so the tolerance is 0.05 σ. The paper's h and L give {evidence.PaperThreshold.Text()} here.";
        yield return new("threshold_power", "Power of the threshold protocol (kT/t_r)", 0.5, 0.05, threshold, "The paper says just over 0.5.")
        {
            Euler = evidence.EulerPower(Threshold).Value,
        };
        yield return new("threshold_h", "Its best threshold h (σ)", 0.451, 0.05, found[0], 0, flat);
        yield return new("threshold_l", "Its best location L (σ)", 0.504, 0.05, Math.Abs(found[1]), 0, "The tolerance is that of h.");

        double ratio = position.Value / threshold.Value;
        yield return new("position_improvement", "Power of the network of x and x₀ over the threshold's", 1.5, 0.1, ratio,
            Math.Abs(ratio) * double.Hypot(position.Error / position.Value, threshold.Error / threshold.Value),
            $"About 50% more, taken as 40% to 60%. The network gives {position.Text()}; how much more depends on how long one trains.")
        {
            Euler = evidence.EulerPower(Position).Value / evidence.EulerPower(Threshold).Value,
        };
        yield return new("velocity_power", "Power of the network of v (kT/t_r)", 0.98, 0.005, velocity,
            $"No protocol of v can pass {Number(evidence[Velocity].Result.Ceiling, 5)} at this t_f. The Euler scheme heats the oscillator, " +
            "and the demon collects that heat. The paper does not state its step; this is the likely reason for its figure.")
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
            curve[^1], "It vanishes when the oscillator equilibrates between events. The tolerance is that of the powers above.");
        yield return new("power_falls_with_interval", "Largest rise in power from one t_f to the next (kT/t_r)", 0, 0.005,
            Difference(curve[rise], curve[rise - 1]),
            "The paper's text describes only a fall. " +
            $"The largest rise here is from t_f = {Number(Intervals[rise - 1])} to {Number(Intervals[rise])}. " +
            "At half a period the trap cannot change the next velocity; past it a gain of the other sign works, as the exact theory confirms.")
        {
            Relation = Relation.AtMost,
        };
    }

    private static IEnumerable<Claim> Damping(Evidence evidence)
    {
        VelocityFit? fit = evidence.Explained(Velocity)?.Fit;
        BestDamping exact = BestDamping.For(Evidence.Paper), euler = BestDamping.For(Evidence.Euler);
        double loss = exact.Power - BestDamping.PowerAt(Evidence.Paper, Evidence.PaperGain);
        static string EulerAt(double gain) => Number(BestDamping.PowerAt(Evidence.Euler, gain));
        yield return new("velocity_linearity", "R² of a straight line through the network of v", 1, 0.05, fit?.LinearR2 ?? double.NaN, 0,
            "Approximately linear, taken as explaining 95% of the trap's variance. The network has no linear path.");
        yield return new("velocity_gain", "Its gain α₀", Evidence.PaperGain, 0.5, fit?.Gain ?? Unknown,
            $"With the exact step the best gain is {Number(exact.Gain, 3)}. A gain of 7 loses only {Number(loss, 1)} kT/t_r, " +
            $"and the paper's score, summed work over 3×10⁶ events, has an error of {Number(WorkError(evidence), 1)}. Euler's heating grows with the gain, " +
            $"and favours a larger one: it gives {EulerAt(exact.Gain)} at {Number(exact.Gain, 3)} and {EulerAt(Evidence.PaperGain)} at 7, " +
            $"and its best linear gain is {Number(euler.Gain, 3)}. Either would explain the paper's figure.")
        {
            Euler = euler.Gain,
        };
        yield return new("linear_equals_network", "Power of the network of v less that of α₀ = 7 (kT/t_r)", 0, 0.005,
            Difference(evidence[Velocity].Power, evidence.LinearPower),
            $"Essentially the same, taken as the tolerance of the power. α₀ = 7 gives {evidence.LinearPower.Text()}.")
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
        yield return new("work_size", "log₁₀ of the spread of work with v over the larger with x", 1, 0.5, Math.Log10(ratio), 0,
            $"An order of magnitude. The standard deviations are {Number(Spread(Threshold), 2)}, " +
            $"{Number(Spread(Position), 2)} and {Number(Spread(Velocity), 2)} kT.");

        Explanation linear = evidence.Linear;
        Energetics energy = linear.Energetics;
        double cutoff = linear.FittedCutoff!.Value, exactGap = LawTest.Distance(energy.Work.Distribution, linear.WorkLaw!.Value);
        yield return new("variance_gamma", "Largest gap between the cumulative law of work at α₀ = 7 and the paper's", 0, 0.01,
            LawTest.Distance(energy.Work.Distribution, linear.Damping!.Value.WorkLaw(Evidence.Paper.Step, cutoff)), 0,
            $"Good agreement, taken as 1%, with the fitted Δ = {Number(cutoff, 3)}/ω₀. The exact law at this t_f needs no cutoff; " +
            $"its gap is {Number(exactGap, 1)} (p = {Number(linear.WorkLawPValue ?? double.NaN, 2)}).");
        yield return new("network_work_differs", "p-value of the network's work under the law of its linear fit", LawTest.Level, 0,
            evidence.Explained(Velocity)?.WorkLawPValue ?? double.NaN, 0,
            "The paper finds that the details differ, taken as a test that rejects the law.")
        {
            Relation = Relation.AtMost,
        };

        Estimate gap = Estimate.Of(energy.Work.Totals.Zip(energy.CoolingWork.Totals, (w, wc) => w - wc))
            .Times(1 / (energy.Work.EventsInLane * Evidence.Paper.Interval));
        yield return new("conventions_same_mean", "Mean power by W less that by W_c, at α₀ = 7 (kT/t_r)", 0, 0, gap,
            "On the same trajectories.");
        yield return new("conventions_fluctuations", "Standard deviation of W over that of W_c", 2, 0,
            energy.Work.StandardDeviation / energy.CoolingWork.StandardDeviation, 0, "Much larger fluctuations, taken as at least twice.")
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
            Note = $"{drift.Note} The paper sees a drift, and suggests an error in T_eff. With the exact T_eff it remains: the continuous " +
                "pumping entropy is not that of a finite interval.",
        };

        TheoremPoint best = theorems.Strong.AtPaper.Points.MaxBy(point => point.EffectiveSize)!;
        yield return new("entropy_theorem_undecided", "Largest effective sample of the entropy theorem at α₀ = 6", best.LeastToDecide, 0,
            best.EffectiveSize, 0,
            "No conclusion can be drawn, taken as too few effective trajectories at every τ. The exact value is " +
            $"{Number(theorems.Strong.AtPaper.Points[0].Exact!.Value, 6)} for each interval.")
        {
            Relation = Relation.AtMost,
        };
    }

    private static Claim One(string name, string statement, Theorem? theorem)
    {
        if (theorem is null) return new(name, statement, 1, 0, Unknown, "The network has no steady state.");
        TheoremPoint worst = theorem.Points.MaxBy(point => Math.Abs(point.Average.Value - 1) / point.Average.Error)!;
        string exact = worst.Exact is not { } value || value == 1 ? "" : $" The exact value there is {Number(value, 5)}; at every τ the " +
            $"average is within {Number(theorem.Points.Max(point => point.Deviation!.Value), 2)} errors of the exact one.";
        return new(name, statement, 1, 0, worst.Average, $"At τ = {Number(worst.Tau, 3)}/ω₀, where it is the most errors from 1.{exact}");
    }

    /// <summary>The standard error of the work estimator at α₀ = 7, scaled to the paper's length of trajectory.</summary>
    private static double WorkError(Evidence evidence) =>
        evidence.Linear.PowerOf(evidence.Linear.Energetics.Work).Error * Math.Sqrt(evidence.Events / 3e6);

    private static Estimate Difference(Estimate a, Estimate b) => new(a.Value - b.Value, double.Hypot(a.Error, b.Error));
}
