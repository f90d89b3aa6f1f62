using Demon.Trap.Analysis;
using Demon.Trap.Analysis.Theorems;

namespace Demon.Trap.Report;

/// <summary>A fluctuation theorem at one duration, as JSON has it.</summary>
internal sealed record TheoremField(double Tau, double Value, double Error, double? Exact, double EffectiveSampleSize, bool Decided)
{
    public static TheoremField[]? Of(Theorem? theorem) => theorem is null ? null
        : [.. theorem.Points.Select(p => new TheoremField(p.Tau, p.Average.Value, p.Average.Error, p.Exact, p.EffectiveSize, p.Decided))];
}

/// <summary>Both theorems for a fit of a velocity protocol, as JSON has it.</summary>
internal sealed record TheoremCaseField(
    string Feedback, bool Continuous, double Gain, double Saturation, TheoremField[] HeatIft, TheoremField[] EntropyIft);

/// <summary>The fields that <c>analyze</c> adds to a result. What does not apply is null.</summary>
internal sealed class AnalysisFields(ProtocolReport report, double? cutoff)
{
    private readonly Explanation? explanation = report.Explanation;

    public double? Gain => explanation?.Fit?.Gain.Value;

    public double? GainError => explanation?.Fit?.Gain.Error;

    public double? LinearR2 => explanation?.Fit?.LinearR2;

    public double? TanhGain => explanation?.Fit?.Tanh.Gain;

    public double? TanhSaturation => explanation?.Fit?.Tanh.Saturation;

    public double? TanhR2 => explanation?.Fit?.TanhR2;

    public double? EffectiveDamping => explanation?.Damping?.DampingRatio;

    public double? ContinuousTemperature => explanation?.Damping?.Temperature;

    public double? ContinuousPower => explanation?.Damping?.Power;

    public double? CoolingPower => explanation?.PowerOf(explanation.Energetics.CoolingWork).Value;

    public double? CoolingPowerError => explanation?.PowerOf(explanation.Energetics.CoolingWork).Error;

    public double? CoolingWorkStd => explanation?.Energetics.CoolingWork.StandardDeviation;

    public double? HeatStd => explanation?.Energetics.Heat.StandardDeviation;

    public double? FirstLawResidual => explanation?.Energetics.FirstLawResidual;

    public double? FirstLawImbalance => explanation?.FirstLawImbalance.Value;

    public double? FirstLawImbalanceError => explanation?.FirstLawImbalance.Error;

    public double? VgRho => explanation?.WorkLaw?.Rho;

    public double? VgScale => explanation?.WorkLaw?.Scale;

    public double? VgPValue => explanation?.WorkLawPValue;

    public double? FittedCutoff => explanation?.FittedCutoff;

    /// <summary>The Δ of <see cref="PaperVgRho"/> and <see cref="PaperVgScale"/>: the one that was set, or else the fitted one.</summary>
    public double? Cutoff => FittedCutoff is null ? null : cutoff ?? FittedCutoff;

    public double? PaperVgRho => PaperLaw?.Rho;

    public double? PaperVgScale => PaperLaw?.Scale;

    public double[]? Asymmetry => explanation?.Asymmetry.Select(bin => bin.Value).ToArray();

    public double[]? AsymmetryError => explanation?.Asymmetry.Select(bin => bin.Error).ToArray();

    public TheoremField[]? HeatIft => TheoremField.Of(report.Theorems?.Heat);

    /// <summary>It tests the linear fit at the protocol's t_f, which says nothing about a protocol with late or noisy readings.</summary>
    public TheoremField[]? EntropyIft => explanation?.Apparatus is { Delay: 0, VelocityNoise: 0 }
        ? TheoremField.Of(report.Theorems?.Cases.FirstOrDefault(c => c is { Continuous: false, Feedback.IsLinear: true })?.Entropy)
        : null;

    public TheoremCaseField[]? IdealTheorems => report.Theorems is not { Cases: [_, ..] cases } ? null :
    [
        .. cases.Select(c => new TheoremCaseField(
            c.Form, c.Continuous, c.Feedback.Gain, c.Feedback.Saturation, TheoremField.Of(c.Heat)!, TheoremField.Of(c.Entropy)!)),
    ];

    private VarianceGamma? PaperLaw =>
        Cutoff is { } chosen ? explanation!.Damping!.Value.WorkLaw(explanation.Apparatus.Step, chosen) : null;
}
