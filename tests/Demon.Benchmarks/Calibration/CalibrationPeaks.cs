using System.Globalization;
using Demon.Calibration;
using Demon.Calibration.Fitting;
using Demon.Experiments.Text;

namespace Demon.Benchmarks.Calibration;

/// <summary>How often a calibration invents a mode, a line or a filter, or misses a mode, on clean traces.</summary>
internal static class CalibrationPeaks
{
    private const double Rate = 25_000;

    private static readonly (string Name, int Length, Func<Random, Oscillator[]> Modes)[] Cases =
    [
        ("one mode", 250_000, _ => [new(1, 1090, 7)]),
        ("two modes", 250_000, _ => [new(1, 1090, 7), new(1 / (6.27 * 6.27), 6834, 25)]),
        ("two modes, short", 5000, _ => [new(1, 1090, 7), new(1 / (6.27 * 6.27), 6834, 25)]),
        ("two close modes", 250_000, _ => [new(1, 3000, 100), new(0.7, 3150, 100)]),
        ("a bead", 250_000, _ => [new(1, 500_000, 0.001)]),
        ("one to three random modes", 250_000, RandomModes),
        ("a mode near half the rate", 250_000, random => [new(1, 1090, 7), new(0.02, 12_000 + 1000 * random.NextDouble(), 25)]),
    ];

    /// <param name="arguments">The number of traces of each case, by default 100, and then perhaps the cases to run, from 0.</param>
    public static Task RunAsync(string[] arguments)
    {
        int[] numbers = [.. arguments.Select(argument => int.Parse(argument, CultureInfo.InvariantCulture))];
        foreach (int index in numbers.Length > 1 ? numbers.Skip(1) : Enumerable.Range(0, Cases.Length))
        {
            (string name, int length, Func<Random, Oscillator[]> modes) = Cases[index];
            int traces = numbers.FirstOrDefault(100);
            List<(int Seed, string Fault)> faults =
            [
                .. from seed in Enumerable.Range(1, traces)
                   from fault in Faults(modes(new Random(seed)), length, seed)
                   select (seed, fault),
            ];
            Console.WriteLine($"{name}: {faults.DistinctBy(fault => fault.Seed).Count()} of {traces} traces have a fault");
            foreach ((int seed, string fault) in faults) Console.WriteLine($"  seed {seed}: {fault}");
        }

        return Task.CompletedTask;
    }

    private static Oscillator[] RandomModes(Random random)
    {
        double Between(double least, double most) => least * Math.Pow(most / least, random.NextDouble());
        List<Oscillator> modes = [new(1, Between(200, 1200), Between(1, 200))];
        for (int further = random.Next(3); further > 0; further--)
            modes.Add(new Oscillator(Between(0.01, 0.3), modes[^1].Frequency * Between(1.5, 3.1), Between(5, 300)));
        return [.. modes];
    }

    private static double Folded(double frequency) => Math.Min(frequency, Rate - frequency);

    private static IEnumerable<string> Faults(Oscillator[] modes, int length, int seed)
    {
        const double Noise = 0.05;
        IEnumerable<double> Motion(Oscillator mode, int index) =>
            new ThermalTrace(mode.Frequency, mode.Quality, Rate, index == 0 ? Noise : 0).Samples(seed + 1_000_000 * index)
                .Select(x => x * Math.Sqrt(mode.Variance));
        var periodogram = new Periodogram();
        foreach (double sample in modes.Select(Motion).Aggregate((sum, next) => sum.Zip(next, (x, y) => x + y)).Take(length))
            periodogram.Add(sample);

        ThermalFit fit = ThermalFit.Of(periodogram.Finish(Rate)!)!;
        List<FoundPeak> peaks = FoundPeak.In(fit);
        foreach (Oscillator mode in modes)
        {
            double Distance(FoundPeak peak) => Math.Abs(Folded(peak.Frequency) - Folded(mode.Location));
            FoundPeak? found = peaks.Where(peak => peak.Kind is FoundPeak.Resonance or FoundPeak.Corner).MinBy(Distance);
            if (found is not null && Distance(found) < mode.Width / 2) peaks.Remove(found);
            else yield return $"missed {mode.Frequency:0} Hz, Q {mode.Quality:0.#}";
        }

        foreach (FoundPeak peak in peaks) yield return $"invented {peak.Text(NumberFormat.Plain)}";
        if (fit.Estimates.Bandwidth is { } bandwidth) yield return $"invented a filter of {bandwidth.Value:0} Hz";
    }
}
