using Demon.Physics.Formulas;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Harmonic.Theory.Travel;
using Demon.Physics.Protocols;

namespace Demon.Physics.Harmonic.Robust;

/// <summary>
/// Finds the filter whose least power within a tolerance is greatest. It starts from a still trap and adds one section at a time. It climbs
/// the worst merit of a few cases, searches the whole box for worse ones, adds them, and climbs again. A better filter may lie elsewhere.
/// </summary>
internal sealed class RobustDesign
{
    // The high-pass's corner, as a share of the slowest motion's frequency.
    private const double CornerShare = 0.02;

    // As shares of the power at stake: how far the least merit is smoothed, what a section must add, and what is not worth a climb.
    private const double Smoothing = 0.002;
    private const double WorthASection = 0.002;
    private const double Negligible = 0.0005;

    private const int MostWeakenings = 200;
    private const int MostCases = 32;
    private const int UsualScores = 300;
    private const int StepsOfTrial = 30;
    private const int StepsOfClimb = 120;

    private readonly Apparatus apparatus;
    private readonly Sensor sensor;
    private readonly ToleranceBox box;
    private List<(double[] Point, DesignCase Case)> cases;
    private double atStake;

    private RobustDesign(Apparatus apparatus, Tolerance? tolerance, FilterShape shape)
    {
        this.apparatus = apparatus;
        sensor = shape.Inputs[0].Sensor;
        box = new ToleranceBox(apparatus, tolerance);
        cases = [.. box.Corners(bits: 3).Select(point => (point, new DesignCase(box.At(point), sensor)))];
        atStake = double.IsFinite(apparatus.Travel) ? TravelCeiling.UpperBoundFor(apparatus, shape) : Ceiling.Of(apparatus, shape);
    }

    /// <summary>Gives a still trap if no filter is found that extracts power in every case.</summary>
    public static double[] Parameters(Apparatus apparatus, Tolerance? tolerance, FilterShape shape)
    {
        // The filter undoes the stated gain, so the design need not know it.
        var design = new RobustDesign(apparatus with { Gain = 1, EulerSubsteps = 0 }, tolerance, shape);
        double[] still = new double[shape.ParameterCount];
        if (!(design.atStake > 0) || apparatus.Gain == 0) return still;
        TrialFilter filter = design.Grow(shape.Sections);
        if (!(design.LeastMerit(filter) > 0)) return still;

        // The exact theory has the last word, since it shares no grid of frequencies with the design. It knows no limit of
        // travel, so within one it judges only the stability.
        for (double factor = 1; factor > 1e-3; factor *= 0.7)
        {
            double power = WorstCase.ByTheory(design.box, new Protocol(shape, filter.Times(factor).Parameters(shape))).Power;
            bool passes = double.IsFinite(apparatus.Travel) ? double.IsFinite(power) : power > 0;
            if (passes) return filter.Times(factor / apparatus.Gain).Parameters(shape);
        }

        return still;
    }

    private TrialFilter Grow(int mostSections)
    {
        double slowest = IntegrationGrid.Slowest(apparatus);
        (double T, double Damping)[] places =
        [
            .. IntegrationGrid.Resonances(apparatus).Select(peak => (peak.T, 0.3)),
            (3 * slowest, 0.7),
            (slowest / 3, 1),
            (1, 0.5),
        ];

        // One section that adds little may prepare the way for another, so only two in a row end the growth.
        var best = new TrialFilter(CornerShare * slowest, [0]);
        TrialFilter largest = best;
        while (largest.SectionCount < Math.Min(mostSections, best.SectionCount + 2))
        {
            TrialFilter smaller = largest;
            largest = places.Select(place => Climb(smaller.WithSection(place.T, place.Damping), StepsOfTrial))
                .MaxBy(trial => trial.Merit).Filter;
            largest = Secure(largest, rounds: 1);

            // There are new cases by now, to which the best so far may adapt before it is compared.
            if (best.SectionCount > 0) best = Climb(best, StepsOfClimb).Filter;
            if (best.SectionCount == 0 || LeastMerit(largest) > LeastMerit(best) + WorthASection * atStake) best = largest;
        }

        return Secure(best, rounds: 7);
    }

    /// <summary>Climbs, and then adds worse cases and climbs again, until there are none or the rounds are over.</summary>
    private TrialFilter Secure(TrialFilter filter, int rounds)
    {
        for (int round = 0; ; round++)
        {
            filter = Climb(filter, StepsOfClimb).Filter;
            if (LeastMerit(filter) > 0) atStake = cases.Min(known => known.Case.Power);

            // With many modes there is always a slightly worse case, so each round asks for more.
            if (round == rounds || !AddWorseCases(filter, (round + 1) * (round + 1) * Negligible * atStake)) return filter;
        }
    }

    private bool AddWorseCases(TrialFilter filter, double worseBy)
    {
        cases = [.. cases.OrderBy(known => known.Case.Merit(filter, atStake)).Take(MostCases)];
        double least = LeastMerit(filter);
        double[][] starts = [.. cases.Select(known => known.Point), .. box.Corners(bits: 5), .. box.Scattered(16)];
        int scores = starts.Length + Math.Max(box.LengthOfPass, Math.Min(4 * box.LengthOfPass, UsualScores));
        var search = new BoxSearch(box, at => new DesignCase(at, sensor).Merit(filter, atStake), scores);
        double[][] worse = [.. search.Lowest(starts, descents: 4).Where(end => end.Score < least - worseBy).Select(end => end.Point)];
        cases.AddRange(worse.Select(point => (point, new DesignCase(box.At(point), sensor))));
        return worse.Length > 0;
    }

    private double LeastMerit(TrialFilter filter) => cases.Min(known => known.Case.Merit(filter, atStake));

    private (TrialFilter Filter, double Merit) Climb(TrialFilter start, int steps)
    {
        // A case that was added since may be unstable or strongly heated, and a weaker filter then gives a footing.
        for (int i = 0; i < MostWeakenings && !(LeastMerit(start) > -atStake); i++) start = start.Times(0.8);
        (double[] variables, double merit) = Ascent.Climb(point => SmoothLeast(start.With(point)), start.Variables, steps, Negligible / 5);
        return (start.With(variables), merit);
    }

    /// <summary>A smooth lower bound on the least merit, in units of the power at stake, and its gradient.</summary>
    private (double Value, double[] Gradient) SmoothLeast(TrialFilter filter)
    {
        double[] gradient = new double[filter.Variables.Length];
        double[] merits = new double[cases.Count];
        for (int i = 0; i < merits.Length; i++)
        {
            merits[i] = cases[i].Case.Merit(filter, atStake) / atStake;
            if (!double.IsFinite(merits[i])) return (double.NegativeInfinity, gradient);
        }

        double least = merits.Min();
        double[] weights = Array.ConvertAll(merits, merit => PortableMath.Exp(Math.Max(-50, (least - merit) / Smoothing)));
        double total = weights.Aggregate((sum, weight) => sum + weight);
        for (int i = 0; i < weights.Length; i++)
        {
            if (weights[i] > 1e-6) cases[i].Case.AddGradient(filter, atStake, weights[i] / (total * atStake), gradient);
        }

        return (least - Smoothing * PortableMath.Log(total), gradient);
    }
}
