using System.Globalization;
using Demon.Evolution.Rounds;
using Demon.Experiments.Runs;
using Demon.Trap;

namespace Demon.Benchmarks.Search;

/// <summary>
/// <c>demon train</c> with its defaults on seeded random apparatuses, against <see cref="LinearReference"/>. Nine in ten must come
/// within 5%, and the others must warn. The arguments are the first and last seed.
/// </summary>
internal static class RandomApparatuses
{
    private static readonly string[] Underdamped = ["v", "x,v", "x", "x,trap", "x,x[-1]", "x,x[-1],trap"];
    private static readonly string[] Overdamped = ["x", "x,trap", "x,x[-1]"];

    public static async Task RunAsync(string[] arguments)
    {
        int[] seeds = arguments.Length == 2 ? [.. arguments.Select(text => int.Parse(text, CultureInfo.InvariantCulture))] : [1, 40];
        int count = seeds[1] - seeds[0] + 1;
        int near = 0;
        int silent = 0;
        using var temporary = new TemporaryFolder();
        Console.WriteLine("seed        Q  w0*t_f delay  noise travel inputs         best linear     trained  share warnings");
        foreach (int seed in Enumerable.Range(seeds[0], count))
        {
            string[] settings = Draw(seed);
            var experiment = PowerExperiment.Load("position", settings);
            var run = new RunFolder(temporary[$"{seed}"]);
            string[] options = [.. settings.SelectMany(setting => (string[])["--set", setting])];
            await Subprocess.DemonAsync(["train", "position", "--no-report", "--out", run.Path, .. options]);

            var result = (PowerResult)run.ReadResult(experiment.Scenario)!;
            double linear = LinearReference.Power(experiment.Apparatus, experiment.Shape.Inputs);
            double trained = (result.WorkPowerError < result.PowerError ? result.WorkPower : result.Power) ?? double.NaN;
            double share = trained / linear;
            if (share >= 0.95) near++;
            else if (result.Warnings.Count == 0) silent++;
            Console.WriteLine($"{seed,4} {Describe(experiment)} {linear,11:G5} {trained,11:G5} {share,6:0.000} {result.Warnings.Count}");
            foreach (string warning in result.Warnings) await Console.Error.WriteLineAsync($"     {warning}");
        }

        Console.WriteLine($"{near} of {count} are within 5% of the best linear protocol. {silent} of the others give no warning.");
        if (near < 0.9 * count || silent > 0) Environment.ExitCode = 1;
    }

    private static string Describe(PowerExperiment experiment)
    {
        Physics.Apparatus apparatus = experiment.Apparatus;
        string travel = double.IsFinite(apparatus.Travel) ? $"{apparatus.Travel:0.00}" : "-";
        return $"{apparatus.Quality,8:G2} {apparatus.Step,7:G3} {apparatus.Delay,5:0.00} {apparatus.PositionNoise,6:0.000} {travel,6} " +
            $"{string.Join(',', experiment.Shape.Inputs),-14}";
    }

    private static string[] Draw(int seed)
    {
        var random = new Random((int)NoiseKey.Mix((ulong)seed));
        double LogUniform(double low, double high) => low * Math.Pow(high / low, random.NextDouble());
        bool Chance(double probability) => random.NextDouble() < probability;

        // In 1/ω₀. An overdamped oscillator creeps back in a time 1/Q.
        double quality = LogUniform(1e-3, 1e5);
        double step = quality < 1 ? LogUniform(0.03, 1) / quality : LogUniform(0.03, 1.5);
        double delay = Chance(0.6) ? 2 * random.NextDouble() : 0;
        double noise = Chance(0.6) ? LogUniform(1e-3, 0.5) : 0;
        double travel = Chance(0.4) ? LogUniform(0.1, 10) : double.PositiveInfinity;
        string[] choices = quality < 1 ? Overdamped : Underdamped;
        return
        [
            $"seed={seed}",
            $"oscillator.quality={quality:G3}",
            $"feedback.interval={step / quality:G3}",
            $"feedback.delay={delay:G2}",
            $"feedback.position_noise={noise:G2}",
            $"feedback.velocity_noise={noise:G2}",
            $"feedback.travel={(double.IsFinite(travel) ? $"{travel:G2}" : "inf")}",
            $"protocol.inputs=[{choices[random.Next(choices.Length)]}]",
        ];
    }
}
