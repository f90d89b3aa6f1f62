using Demon.Physics.Analysis;
using Demon.Physics.Analysis.Theorems;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using static Demon.Reports.Explaining.TheoremFigures;
using static Demon.Reports.Notation;

namespace Demon.Reports.Explaining;

/// <summary>The section of a report on the fluctuation theorems.</summary>
internal static class TheoremSection
{
    public static Section Of(Explanation explanation, TheoremStudy study, Sampling sampling)
    {
        NamedTheorem[] heat = [new("this protocol", study.Heat), .. study.Cases.Select(c => new NamedTheorem(LabelOf(c), c.Heat))];
        NamedTheorem[] entropy = [.. study.Cases.Select(c => new NamedTheorem(LabelOf(c), c.Entropy))];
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

        figures.Add(Distributions("heat-distribution", "Heat over a trajectory", "At the longest duration of each test.", [.. Densities(heat)])
            with
        { X = new("heat Q (kT)") });
        figures.Add(Distributions("entropy-distribution", "Entropy production over a trajectory", "At the longest duration of each test.",
            [.. Densities(entropy)]) with
        { X = new("entropy production ΔS (k_B)") });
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
        yield return $"Each average is over {sampling.Subsets} independent subsets of {Count(sampling.Trajectories)} trajectories. With the " +
            $"exact dynamics {HeatAverage} is 1 for any protocol, any sensor and any t_f. " +
            "The table gives the shortest and the longest duration.";
        if (study.Cases.Count == 0)
        {
            yield return "The theorem for entropy production needs a pumping entropy, which only stable feedback on the velocity alone has.";
            yield break;
        }

        yield return "The theorem for entropy production needs feedback on the true, present velocity. So it is tested on the protocol's " +
            "linear and tanh fits with a perfect sensor and the exact dynamics. With the paper's pumping entropy it gives 1 only in the " +
            "continuous limit: after n intervals of linear feedback it is [exp(−α₀ω₀t_f)/|1 − α₀A₁₂|]ⁿ, where A₁₂ is the displacement " +
            "that a unit velocity causes in one interval. The steady P(x, v) of tanh feedback is not known, so its trajectories start " +
            "from the Gaussian of the same covariance, for which the theorem holds as well; at finite t_f it has no closed form.";
        if (explanation.Fit is { Tanh.IsLinear: true })
            yield return "The protocol does not saturate, " +
                $"so the tanh feedback is given a saturation of {TheoremStudy.AssumedSaturation} times the trap's rms.";
    }

    private static IEnumerable<string[]> Rows(string quantity, NamedTheorem named) =>
        from point in new[] { named.Theorem.Points[0], named.Theorem.Points[^1] }
        select new[]
        {
            quantity, named.Label, Number(point.Tau, 3), point.Average.Text(), Number(point.Exact ?? double.NaN, 6),
            Number(point.EffectiveSize, 2), Verdict(point),
        };

    private static string Verdict(TheoremPoint point) =>
        !point.Decided ? "sampling cannot decide"
        : point.Deviation is not { } errors ? "no exact value"
        : errors <= 4 ? "agrees" : $"differs by {Number(errors, 2)} errors";

    private static IEnumerable<Series> Densities(NamedTheorem[] theorems) => theorems.Select((named, i) =>
        Density($"{named.Label}, τ = {Number(named.Theorem.Points[^1].Tau, 2)}", Mark.JoinedDots, Series.InkAt(i), named.Theorem));

    private static string LabelOf(TheoremCase c) => $"{(c.Feedback.IsLinear ? "linear" : "tanh")}, {(c.Continuous ? "continuous" : "at t_f")}";
}
