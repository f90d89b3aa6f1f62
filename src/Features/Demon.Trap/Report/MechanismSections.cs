using Demon.Physics;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Trap.Analysis;
using static Demon.Reports.Notation;

namespace Demon.Trap.Report;

/// <summary>The sections of a report that say how a protocol extracts its power.</summary>
internal static class MechanismSections
{
    /// <summary>The paper's law is shown with the fitted cutoff Δ and with this one, which is in 1/ω₀ and by default t_f.</summary>
    public static IEnumerable<Section> Of(Explanation explanation, double? cutoff)
    {
        Figure[] figures = [ProtocolFigures.Rule(explanation), ProtocolFigures.Motion(explanation.Trace)];
        yield return new("What the demon does") { Figures = figures };
        if (explanation.Fit is { } fit) yield return Damping(explanation, fit, cutoff);
        yield return Energy(explanation);
    }

    private static Section Damping(Explanation explanation, VelocityFit fit, double? cutoff)
    {
        string gain = fit.Gain.Error < 1e-5 * Math.Abs(fit.Gain.Value) ? Number(fit.Gain.Value, 5) : fit.Gain.Text();
        List<string[]> rows =
        [
            ["Linear fit, x₀ = −α₀v", $"α₀ = {gain}, R² = {Number(fit.LinearR2, 6)}"],
            ["Tanh fit, x₀ = −A tanh(α₀v/A)", fit.Tanh.IsLinear ? "no saturation within the readings that occurred"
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
            Figures =
                [Autocovariance(explanation), .. explanation.Damping is null ? (Figure[])[] : [WorkFigures.Laws(explanation, cutoff)]],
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
            "The velocity is sampled at feedback events. The paper's formula assumes a perfect sensor and a very small α₀ω₀t_f. " +
            $"Here α₀ω₀t_f is {Number(explanation.Fit!.Gain.Value * step, 2)}.",
            new("lag t (1/ω₀)"), new("⟨v(t)v(0)⟩ (σ²ω₀²)"), series);
    }

    private static Section Energy(Explanation explanation)
    {
        Energetics energetics = explanation.Energetics;
        string[] Row(string name, Exchange exchange) => [name, explanation.PowerOf(exchange).Text(), Number(exchange.StandardDeviation)];
        List<string> paragraphs =
        [
            "There are two ways to count work. W treats the feedback force as part of the system, so work is done when the trap moves. " +
            "W_c treats it as an outside force, as the literature on cooling does, so work is done between moves. Q is the heat drawn " +
            $"from the bath. The table comes from {EventSnapshot.Lanes} trajectories of {Count(energetics.Work.EventsInLane)} events each.",
            FirstLaw(explanation.FirstLawImbalance),
        ];
        if (explanation.Apparatus.Modes.Items.Count > 0) paragraphs.Add("Work and heat are those of all modes together.");
        if (double.IsFinite(explanation.Apparatus.ActuatorBandwidth))
        {
            paragraphs.Add("The actuator moves the trap throughout an interval. W is the work to be expected from the state at its " +
                "start, so the means are exact, but the distributions lack what the bath adds to W within one interval.");
        }

        List<Figure> figures =
            [WorkFigures.WithMirror(explanation), WorkFigures.Asymmetry(explanation), .. WorkFigures.Conventions(energetics)];
        if (explanation.WorkLaw is { } law)
        {
            string whose = explanation.IsLinear ? "this protocol" : "the protocol's linear fit";
            paragraphs.Add($"By the exact theory, the work of {whose} follows a variance-gamma law with ρ = {Number(law.Rho)} and " +
                $"scale {Number(law.Scale)} kT. {LawVerdict(explanation.WorkLawPValue)}");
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

    private static string FirstLaw(Estimate imbalance)
    {
        const int AllowedErrors = 4;
        bool holds = Math.Abs(imbalance.Value) <= AllowedErrors * imbalance.Error;
        return "As a test of the first law, the work and the change in energy are compared with the heat that the equation of motion " +
            $"predicts. The difference is {imbalance.Text()} kT/t_r, " +
            (holds ? "which is consistent with zero." : $"which is more than {AllowedErrors} standard errors from zero.");
    }

    private static string LawVerdict(double? pValue)
    {
        if (pValue is not { } p) return "The sample is too small to test that law.";
        string verdict = p < LawTest.Level ? "departs from" : "agrees with";
        return $"The simulated work {verdict} that law (Hotelling's test on {LawTest.Classes} classes, p = {Number(p, 2)}).";
    }
}
