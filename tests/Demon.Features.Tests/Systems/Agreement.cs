using Demon.Experiments.Scenarios;
using Demon.Systems;

namespace Demon.Features.Tests.Systems;

/// <summary>Compares measured values with right ones.</summary>
internal static class Agreement
{
    // Single precision leaves this much of a value that has no noise.
    private const double Rounding = 1e-5;

    /// <summary>Asserts that a value lies within four errors of the right one, and that four errors are within the tolerance.</summary>
    public static void Holds(double expected, double? value, double? error, double tolerance, string name = "The value")
    {
        bool agrees = Math.Abs(expected - (value ?? double.NaN)) <= 4 * error + Rounding && 4 * error <= tolerance;
        Assert.True(agrees, $"{name} is {value} ± {error}, but should be {expected} to within {tolerance}.");
    }

    /// <summary>Measures each formula. The tolerance is a share of its right value, or of 1 if that is more.</summary>
    public static PotentialResult Holds(PotentialExperiment experiment, double tolerance, params (string Formula, double Value)[] expected)
    {
        PotentialResult result = Tasks.Measure(Measuring(experiment, expected));
        Assert.All(expected.Index(), entry =>
        {
            MeasuredValue measured = result.Measured[$"m{entry.Index}"];
            (string formula, double right) = entry.Item;
            Holds(right, measured.Value, measured.Error, tolerance * Math.Max(1, Math.Abs(right)), formula);
        });
        return result;
    }

    /// <summary>Asserts that, over many seeds, each formula misses its right value by as much as its error bar says.</summary>
    public static void ErrorsAreRight(PotentialExperiment experiment, params (string Formula, double Value)[] expected)
    {
        PotentialExperiment measuring = Measuring(experiment, expected);
        PotentialResult[] results = [.. Tasks.MeasureOften(measuring, times: 200)];
        Assert.All(expected.Index(), entry =>
        {
            IEnumerable<MeasuredValue> values = results.Select(result => result.Measured[$"m{entry.Index}"]);
            double[] misses = [.. values.Select(measured => ((measured.Value - entry.Item.Value) / measured.Error)!.Value)];

            // The root mean square of 200 standard normal numbers has an error of 0.05.
            Assert.InRange(Math.Sqrt(misses.Average(miss => miss * miss)), 0.83, 1.2);
        });
    }

    private static PotentialExperiment Measuring(PotentialExperiment experiment, (string Formula, double Value)[] expected) =>
        (PotentialExperiment)experiment.With([.. expected.Select((entry, i) => $"measure.m{i}='{entry.Formula}'")]);
}
