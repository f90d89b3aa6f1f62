using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Reports.Scenarios;
using Demon.Trap.Analysis;
using Demon.Trap.Analysis.Theorems;
using static Demon.Reports.Notation;
using static Demon.Trap.Report.TheoremFigures;

namespace Demon.Trap.Report;

/// <summary>The section of a report on the fluctuation theorems.</summary>
internal static class TheoremSection
{
    public static Section Of(Explanation explanation, TheoremStudy study, Sampling sampling)
    {
        NamedTheorem[] heat = [new("this protocol", study.Heat), .. study.Cases.Select(c => new NamedTheorem(c.Label, c.Heat))];
        NamedTheorem[] entropy = [.. study.Cases.Select(c => new NamedTheorem(c.Label, c.Entropy))];
        List<Figure> figures =
        [
            Averages("heat-theorem", "The theorem for heat", HeatAverage, heat),
            EffectiveSizes("heat-sample", "Effective sample of the theorem for heat", heat),
        ];
        if (entropy.Length > 0)
        {
            figures.Add(Averages("entropy-theorem", "The theorem for entropy production", EntropyAverage, entropy));
            figures.Add(EffectiveSizes("entropy-sample", "Effective sample of the theorem for entropy", entropy));
        }

        const string Caption = "Each distribution is taken at the longest duration of its test.";
        Figure ofHeat = Distributions("heat-distribution", "Heat over a trajectory", Caption, [.. Densities(heat)]);
        Figure ofEntropy = Distributions("entropy-distribution", "Entropy production over a trajectory", Caption, [.. Densities(entropy)]);
        figures.Add(ofHeat with { X = new("heat Q (kT)") });
        figures.Add(ofEntropy with { X = new("entropy production ΔS (k_B)") });
        return new("Fluctuation theorems")
        {
            Paragraphs = [.. Paragraphs(explanation, study, sampling)],
            Tables = [new(["Theorem", "Feedback", "τ (1/ω₀)", "Average", "Exact", "Effective trajectories", "Verdict"],
                [.. heat.SelectMany(named => Rows("heat", named)), .. entropy.SelectMany(named => Rows("entropy", named))])],
            Figures = figures,
        };
    }

    private static IEnumerable<string> Paragraphs(Explanation explanation, TheoremStudy study, Sampling sampling)
    {
        yield return $"Each average is over {sampling.Subsets} independent subsets of {Count(sampling.Trajectories)} trajectories. " +
            $"With the exact dynamics, {HeatAverage} is 1 for any protocol, any sensor and any t_f. " +
            "The table shows the shortest and the longest duration of each test.";
        if (explanation.Apparatus.Modes.Items.Count > 0) yield return "The theorem holds for each mode, and is tested on the main one.";
        if (study.Cases.Count == 0)
        {
            yield return "The theorem for entropy production is not tested. It applies only to stable feedback on the velocity alone.";
            yield break;
        }

        yield return "The theorem for entropy production needs feedback on the true, present velocity. So it is tested on the " +
            "protocol's linear and tanh fits, with a perfect sensor and the exact dynamics. With the paper's pumping entropy, the " +
            "average is 1 only for continuous feedback.";
        yield return "After n intervals of linear feedback the exact average is [exp(−α₀ω₀t_f)/|1 − α₀A₁₂|]ⁿ, where A₁₂ is how far a " +
            "unit velocity moves the oscillator in one interval. For tanh feedback at a finite t_f no exact value is known. Nor is its " +
            "steady distribution, so its trajectories start from a Gaussian with the same covariance. The theorem holds " +
            "for that start too.";
        if (explanation.Fit is { Tanh.IsLinear: true })
        {
            yield return "This protocol does not saturate, so its tanh version is made to saturate at " +
                $"{TheoremStudy.AssumedSaturation} times the rms position of the trap.";
        }
    }

    private static IEnumerable<string[]> Rows(string quantity, NamedTheorem named) =>
        from point in new[] { named.Theorem.Points[0], named.Theorem.Points[^1] }
        select new[]
        {
            quantity, named.Label, Number(point.Tau, 3), point.Average.Text(), Number(point.Exact ?? double.NaN, 6),
            Number(point.EffectiveSize, 2), Verdict(point),
        };

    private static string Verdict(TheoremPoint point)
    {
        if (!point.Decided) return "too few effective trajectories";
        if (point.Deviation is not { } errors) return "no exact value";
        return errors <= 4 ? "agrees" : $"differs by {Number(errors, 2)} standard errors";
    }

    private static IEnumerable<Series> Densities(NamedTheorem[] theorems) => theorems.Select((named, i) =>
        Density($"{named.Label}, τ = {Number(named.Theorem.Points[^1].Tau, 2)}", Mark.JoinedDots, Series.InkAt(i), named.Theorem));
}
