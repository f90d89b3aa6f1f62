using Demon.Physics.Analysis;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using static Demon.Reports.Notation;

namespace Demon.Reports.Explaining;

/// <summary>The sections of a report that say how a protocol extracts its power.</summary>
internal static class MechanismSections
{
    /// <param name="explanation">The analysed steady state.</param>
    /// <param name="cutoff">A cutoff Δ for the paper's law, in 1/ω₀, to show beside the fitted one; by default t_f.</param>
    public static IEnumerable<Section> Of(Explanation explanation, double? cutoff)
    {
        yield return new("What the demon does") { Figures = [ProtocolFigures.Rule(explanation), ProtocolFigures.Motion(explanation.Trace)] };
        if (explanation.Fit is { } fit) yield return Damping(explanation, fit, cutoff);
        yield return Energy(explanation);
    }

    private static Section Damping(Explanation explanation, VelocityFit fit, double? cutoff)
    {
        string gain = fit.Gain.Error < 1e-5 * Math.Abs(fit.Gain.Value) ? Number(fit.Gain.Value, 5) : fit.Gain.Text();
        List<string[]> rows =
        [
            ["Linear fit, x₀ = −α₀v", $"α₀ = {gain}, R² = {Number(fit.LinearR2, 6)}"],
            ["Tanh fit, x₀ = −A tanh(α₀v/A)", fit.Tanh.IsLinear ? "no saturation over the readings that it met"
                : $"α₀ = {Number(fit.Tanh.Gain)}, A = {Number(fit.Tanh.Saturation)} σ, R² = {Number(fit.TanhR2, 6)}"],
        ];
        if (explanation.Damping is { } theory)
        {
            rows.Add(["Effective damping, γ_eff/γ", Number(theory.DampingRatio)]);
            rows.Add(["Effective temperature with continuous feedback, T_eff/T", Number(theory.Temperature)]);
            rows.Add(["Power with continuous feedback", $"{Number(theory.Power, 5)} kT/t_r"]);
        }

        rows.Add(["Exact power of the linear fit at this t_f",
            explanation.Linear is { } linear ? $"{Number(linear.Power, 5)} kT/t_r" : "unstable"]);
        if (explanation.FittedCutoff is { } fitted) rows.Add(["Best cutoff Δ for the paper's law of work", $"{Number(fitted, 3)}/ω₀"]);
        return new("Cold damping")
        {
            Paragraphs = ["A trap displaced against the velocity adds friction without adding noise, and so cools the oscillator. The " +
                "continuous theory assumes a perfect sensor, unlimited travel and feedback much faster than the damping that it causes."],
            Warnings = fit.LinearR2 < 0.9 ? ["This protocol is far from linear, so cold damping describes it only roughly."] : [],
            Tables = [new(["Quantity", "Value"], rows)],
            Figures = [Autocovariance(explanation), .. explanation.Damping is null ? (Figure[])[] : [WorkFigures.Laws(explanation, cutoff)]],
        };
    }

    private static Figure Autocovariance(Explanation explanation)
    {
        double step = explanation.Apparatus.Step;
        (int Lag, Estimate Value)[] lags = [.. explanation.VelocityAutocovariance];
        List<Series> series =
        [
            new("simulated", Mark.Dots, Ink.Grey, [.. lags.Select(lag => lag.Value.At(lag.Lag * step))]),
            new("linear fit, exact at this t_f", Mark.Line, Ink.Blue,
                [.. lags.Select(lag => new Point(lag.Lag * step, explanation.ExactAutocovariance(lag.Lag)))]),
        ];
        if (explanation.Damping is { } theory)
            series.Add(Series.Curve("paper, continuous", Mark.Dashed, Ink.Vermilion, 0, lags[^1].Lag * step,
                t => theory.Temperature * theory.VelocityCorrelation(t)));
        return new("autocovariance", "Velocity autocovariance",
            "At feedback events. The paper's formula assumes a perfect sensor and α₀ω₀t_f → 0; " +
            $"here that product is {Number(explanation.Fit!.Gain.Value * step, 2)}.",
            new("lag t (1/ω₀)"), new("⟨v(t)v(0)⟩ (σ²ω₀²)"), series);
    }

    private static Section Energy(Explanation explanation)
    {
        Energetics energetics = explanation.Energetics;
        string[] Row(string name, Exchange exchange) => [name, explanation.PowerOf(exchange).Text(), Number(exchange.StandardDeviation)];
        List<string> paragraphs =
        [
            "W counts the feedback force as part of the system, and is done when the trap moves. W_c counts it as an outside force, as " +
            "the literature on cooling does, and is done between moves. Q is the heat drawn from the bath. Over each of " +
            $"{EventSnapshot.Lanes} trajectories of {Count(energetics.Work.EventsInLane)} events, the first law holds in both conventions to " +
            $"{Number(energetics.FirstLawResidual, 1)} kT.",
        ];
        List<Figure> figures =
            [WorkFigures.WithMirror(explanation), WorkFigures.Asymmetry(explanation), .. WorkFigures.Conventions(energetics)];
        if (explanation.WorkLaw is { } law)
        {
            string verdict = explanation.WorkLawPValue is not { } p ? "The sample is too small to test it."
                : $"The sampled work {(p < LawTest.Level ? "departs from" : "agrees with")} it (Hotelling's test on {LawTest.Classes} " +
                    $"classes, p = {Number(p, 2)}).";
            paragraphs.Add($"The exact variance-gamma law{(explanation.IsLinear ? "" : " of the linear fit")} has ρ = {Number(law.Rho)} and " +
                $"scale {Number(law.Scale)} kT. {verdict}");
            if (explanation.Damping is null) figures.Add(WorkFigures.Laws(explanation, null));
        }

        return new("Work and heat")
        {
            Paragraphs = paragraphs,
            Tables = [new(["Quantity", "Mean rate (kT/t_r)", "Standard deviation in one interval (kT)"],
                [Row("W", energetics.Work), Row("W_c", energetics.CoolingWork), Row("Q", energetics.Heat)])],
            Figures = figures,
        };
    }
}
