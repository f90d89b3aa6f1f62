using System.Globalization;
using Demon.Calibration.Fitting;
using Demon.Physics;

namespace Demon.Benchmarks.Calibration;

/// <summary>
/// How often the error bars of a calibration cover the truth, on simulated traces. They claim 68% at one error, and 95% at two.
/// </summary>
internal static class CalibrationCoverage
{
    private static readonly Case[] Cases =
    [
        new(new ThermalTrace(Frequency: 5000, Quality: 0.01, Rate: 10_000, Noise: 0.2), 1 << 15),
        new(new ThermalTrace(Frequency: 200, Quality: 0.1, Rate: 10_000, Noise: 0.03), 1 << 15, Bandwidth: double.PositiveInfinity),
        new(new ThermalTrace(Frequency: 300, Quality: 0.6, Rate: 10_000, Noise: 0.03), 20_000),
        new(new ThermalTrace(Frequency: 1090, Quality: 7, Rate: 10_000, Noise: 0.1), 20_000),
        new(new ThermalTrace(Frequency: 3500, Quality: 100, Rate: 10_000, Noise: 0.3), 1 << 15),
        new(new ThermalTrace(Frequency: 2300, Quality: 1e4, Rate: 10_000, Noise: 0.05), 1 << 20),
        new(new ThermalTrace(Frequency: 5000, Quality: 0.01, Rate: 10_000, Noise: 0.2), 1 << 16, IsDisturbed: true),
        new(new ThermalTrace(Frequency: 430, Quality: 7, Rate: 10_000, Noise: 0.1), 1 << 16, IsDisturbed: true),
    ];

    /// <param name="arguments">The number of traces of each case, by default 200, and then perhaps the cases to run, from 0.</param>
    public static Task RunAsync(string[] arguments)
    {
        int[] numbers = [.. arguments.Select(argument => int.Parse(argument, CultureInfo.InvariantCulture))];
        foreach (Case one in numbers.Length > 1 ? numbers.Skip(1).Select(index => Cases[index]) : Cases)
            Measure(one, numbers.FirstOrDefault(200));
        return Task.CompletedTask;
    }

    private static void Measure(Case one, int traces)
    {
        ThermalTrace truth = one.Trace;
        List<(string Name, double Errors)> distances = [];
        int misfits = 0;
        int failures = 0;
        for (int seed = 1; seed <= traces; seed++)
        {
            var periodogram = new Periodogram();
            foreach (double sample in one.Samples(seed)) periodogram.Add(sample);
            Spectrum spectrum = periodogram.Finish(truth.Rate)! with { Detector = new KnownDetector(Bandwidth: one.Bandwidth) };
            if (ThermalFit.Of(spectrum) is not { } fit)
            {
                failures++;
                continue;
            }

            void Compare(string name, Estimate? estimate, double exact)
            {
                if (estimate is { } found) distances.Add((name, (found.Value - exact) / found.Error));
            }

            if (fit.IsNarrowed || !fit.Fit.Goodness().Fits) misfits++;
            Compare("frequency", fit.Estimates.Frequency, truth.Frequency);
            Compare("quality", fit.Estimates.Quality, truth.Quality);
            if (fit.Mode.IsOverdamped) Compare("corner", fit.Estimates.Corner, truth.Frequency * truth.Quality);
            Compare("variance", fit.Estimates.Variance, 1);
            Compare("noise", fit.Estimates.Floor, truth.NoiseDensity * truth.NoiseDensity);
        }

        Console.WriteLine(
            $"Q = {truth.Quality}, {one.Length} samples{(one.IsDisturbed ? ", disturbed" : "")}: " +
            $"{traces} traces, {misfits} called a misfit, {failures} without a fit");
        foreach (IGrouping<string, double> group in distances.GroupBy(distance => distance.Name, distance => distance.Errors))
        {
            double Within(double errors) => group.Average(distance => Math.Abs(distance) <= errors ? 100.0 : 0);
            Console.WriteLine(
                $"  {group.Key,-10} {group.Count(),4} values: {Within(1):0}% within one error, {Within(2):0}% within two; " +
                $"bias {group.Average():+0.00;-0.00} errors, worst {group.Max(Math.Abs):0.0}");
        }
    }

    /// <param name="Trace">The oscillator and its detector.</param>
    /// <param name="Length">Samples in a trace.</param>
    /// <param name="IsDisturbed">Whether it also has an offset, a ramp, a random walk, two mains lines and a second mode.</param>
    /// <param name="Bandwidth">The detector's, if the fit is told it.</param>
    private sealed record Case(ThermalTrace Trace, int Length, bool IsDisturbed = false, double? Bandwidth = null)
    {
        public IEnumerable<double> Samples(int seed) => (IsDisturbed ? Disturbed(seed) : Trace.Samples(seed)).Take(Length);

        private IEnumerable<double> Disturbed(int seed)
        {
            var second = new ThermalTrace(Frequency: 2700, Quality: 30, Trace.Rate, Noise: 0);
            var random = new Random(seed + 2_000_000);
            double walk = 0;
            foreach ((int i, (double own, double other)) in Trace.Samples(seed).Zip(second.Samples(seed + 1_000_000)).Index())
            {
                double phase = Math.Tau * 50.02 * i / Trace.Rate;
                walk += 0.03 * (random.NextDouble() - 0.5);
                yield return own + 0.2 * other + 1000 + 20.0 * i / Length + walk + Math.Sin(phase) + 0.3 * Math.Sin(3 * phase);
            }
        }
    }
}
