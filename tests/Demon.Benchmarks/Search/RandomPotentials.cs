using System.Globalization;
using Demon.Evolution.Rounds;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Text;
using Demon.Systems;
using Demon.Systems.Keys;
using Demon.Systems.Scoring;

namespace Demon.Benchmarks.Search;

/// <summary>
/// <c>demon train</c> with its defaults on seeded random timed tasks whose controls have no limits. None may end worse than the straight
/// line between its ends, or below the change in free energy. The arguments are the first and last seed.
/// </summary>
internal static class RandomPotentials
{
    // Each well has the range from which the start and the end of each control are drawn.
    private static readonly (string Energy, (string Name, double Least, double Most)[] Controls)[] Wells =
    [
        ("a*x + b*x^2 + c*x^4", [("a", -3, 3), ("b", -8, 2), ("c", 0.5, 4)]),
        ("k*(x - L)^2/2 + 0.2*x^4", [("k", 0.5, 6), ("L", -2, 2)]),
        ("a*x + b*x^2 + c*x^3 + 0.3*x^6", [("a", -2, 2), ("b", -4, 2), ("c", -1, 1)]),
        ("A*cos(2*x - p) + x^2/2", [("A", 0, 4), ("p", -3, 3)]),
        ("A*sin(x) + B*cos(3*x) + (x - L)^4/20", [("A", -3, 3), ("B", -2, 2), ("L", -2, 2)]),
    ];

    public static async Task RunAsync(string[] arguments)
    {
        int[] seeds = arguments.Length == 2 ? [.. arguments.Select(text => int.Parse(text, CultureInfo.InvariantCulture))] : [1, 20];
        using var temporary = new TemporaryFolder();
        Console.WriteLine("seed well      Q   time      dF  straight   trained   error seconds warnings");
        int wrong = 0;
        for (int seed = seeds[0]; seed <= seeds[1]; seed++)
        {
            string file = temporary[$"{seed}.toml"];
            await File.WriteAllTextAsync(file, Draw(seed));
            var experiment = (PotentialExperiment)Experiment.Load(file);
            var run = new RunFolder(temporary[$"{seed}"]);
            await Subprocess.DemonAsync(["train", file, "--no-report", "--out", run.Path]);
            var trained = (PotentialResult)run.ReadResult(experiment.Scenario)!;
            PotentialResult straight = MeasureStraightLine(experiment);

            double margin = Headline.Significant * trained.WorkDoneError ?? 0;
            bool isRight =
                trained.WorkDone + margin >= trained.FreeEnergyChange && !trained.Headline().IsClearlyWorseThan(straight.Headline());
            if (!isRight) wrong++;
            string quality =
                experiment.Task.Layout.Velocities.Count == 0 ? "over" : NumberText.Rounded(experiment.Task.Apparatus.Quality);
            Console.WriteLine(
                $"{seed,4} {seed % Wells.Length,4} {quality,6} {experiment.Task.Duration,6} {trained.FreeEnergyChange,7:0.000} " +
                $"{straight.WorkDone,9:0.000} {trained.WorkDone,9:0.000} {trained.WorkDoneError,7:0.000} {trained.Seconds,7:0.0} " +
                $"{trained.Warnings.Count}{(isRight ? "" : " WRONG")}");
            foreach (string warning in trained.Warnings) await Console.Error.WriteLineAsync($"     {warning}");
        }

        Console.WriteLine($"{wrong} end worse than the straight line, or below the change in free energy.");
        if (wrong > 0) Environment.ExitCode = 1;
    }

    private static PotentialResult MeasureStraightLine(PotentialExperiment experiment)
    {
        SimulationSettings fewer = experiment.Simulation with { Trajectories = 50_000 };
        PlannedMeasurement measurement = (experiment with { Simulation = fewer }).Measurement();
        Round round = Round.Of(measurement.Workload, [ControlSpace.StraightLine(experiment.Task, experiment.Shape)], key: 1);
        return (PotentialResult)measurement.Read(round.Evaluate(ScenarioTable.BuildEvaluator(round.Workload.Objective)));
    }

    private static string Draw(int seed)
    {
        var random = new Random((int)NoiseKey.Mix((ulong)seed));
        double Uniform(double low, double high) => low + (high - low) * random.NextDouble();
        double LogUniform(double low, double high) => Math.Exp(Uniform(Math.Log(low), Math.Log(high)));

        (string energy, (string Name, double Least, double Most)[] controls) = Wells[seed % Wells.Length];
        bool overdamped = seed % 2 == 0;
        string[] lines =
        [
            $"seed = {seed}",
            $"task = {{ kind = \"timed\", duration = {(overdamped ? LogUniform(0.1, 2) : LogUniform(0.5, 10)):0.00} }}",
            overdamped ? "oscillator.dynamics = \"overdamped\"" : $"oscillator.quality = {LogUniform(1, 100):0.0}",
            $"potential.energy = \"{energy}\"",
            .. controls.Select(control =>
                $"controls.{control.Name} = {{ start = {Uniform(control.Least, control.Most):0.00}, " +
                $"end = {Uniform(control.Least, control.Most):0.00} }}"),
        ];
        return string.Join('\n', lines);
    }
}
