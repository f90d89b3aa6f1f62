using Demon.Physics;
using Demon.Physics.Formulas;
using Demon.Systems.Means;

namespace Demon.Systems.Scoring;

/// <summary>The fine sample is that of the result, and the coarse one is taken at the step of a search.</summary>
internal sealed record MeasuredProtocol(PotentialExperiment Experiment, TaskFormulas Formulas, Sample Fine, Sample Coarse)
{
    public Quantities Quantities => Formulas.Quantities;

    public MeasuredValue ValueOf(Term formula)
    {
        Estimate estimate = Fine.Of(formula);
        return MeasuredValue.Of(estimate.Value, estimate.Error);
    }

    /// <summary>A difference counts if it is more than chance, more than a share of the value, and more than a least size.</summary>
    public string? Disagreement(string name, Term formula, double share, double least = 0)
    {
        Estimate measured = Fine.Of(formula);
        Estimate searched = Coarse.Of(formula);
        double chance = Headline.Significant * double.Hypot(measured.Error, searched.Error);
        double tolerated = Math.Max(chance, Math.Max(share * Math.Abs(measured.Value), least));
        if (!(Math.Abs(measured.Value - searched.Value) > tolerated)) return null;
        return $"The step is too coarse for this protocol: {name} is {PotentialWarnings.Text(searched)} at the step of a search " +
            $"(simulation.substeps = {Experiment.Grid.Substeps}), but {PotentialWarnings.Text(measured)} at the finer one of this " +
            $"result. {PotentialWarnings.Refine}";
    }
}
