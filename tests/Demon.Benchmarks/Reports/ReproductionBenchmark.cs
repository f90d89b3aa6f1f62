using System.Text.Json;
using Demon.Experiments.Runs;
using Demon.Experiments.Sweeps;
using Demon.Physics;
using Demon.Trap;
using Demon.Trap.Analysis;
using Demon.Trap.Reproducing;

namespace Demon.Benchmarks.Reports;

/// <summary>
/// A whole reproduction on two threads: its time and memory, and whether its trainings reach their targets. Needs GNU time.
/// </summary>
internal static class ReproductionBenchmark
{
    /// <param name="arguments">Further options for <c>demon reproduce</c>, such as a seed.</param>
    public static async Task RunAsync(string[] arguments)
    {
        using var temporary = new TemporaryFolder();
        (string output, double seconds, double megabytes) =
            await Subprocess.TimedDemonAsync(["reproduce", "--threads", "2", "--json", "--out", temporary.Root, .. arguments]);
        Console.WriteLine($"{seconds:0} s ({Verdict(seconds < 600)}: under 600), {megabytes:0} MB at most ({Verdict(megabytes < 1000)}: " +
            "under 1000)");

        JsonElement[] claims = [.. JsonSerializer.Deserialize<JsonElement>(output).GetProperty("claims").EnumerateArray()];
        static string Name(JsonElement claim) => claim.GetProperty("name").GetString()!;
        double gain = claims.Single(claim => Name(claim) == "velocity_gain").GetProperty("measured").GetDouble();
        Console.WriteLine($"gain {gain:0.000} ({Verdict(gain is >= 5.8 and <= 6.8)}: 5.8 to 6.8)");
        Console.WriteLine("claims that disagree: " +
            $"{string.Join(", ", claims.Where(claim => !claim.GetProperty("agrees").GetBoolean()).Select(Name))}");

        Console.WriteLine("Figure 1(c): at least the best linear power less 0.005, and not above the ceiling by more than 3 errors");
        foreach (double interval in ReproductionPlan.Intervals)
        {
            var run = new RunFolder(Path.Combine(temporary.Root, SweepFolder.ReproductionRunsName, ReproductionPlan.NameOf(interval)));
            PowerResult result = PowerScenario.Instance.ReadResult(run.ResultPath);
            double linear = BestDamping.For(new Apparatus { Interval = interval }).Power;
            bool met = result.Power >= linear - 0.005 && result.Power <= result.Ceiling + 3 * result.PowerError;
            Console.WriteLine(
                $"t_f {interval,-5}  {result.Power:0.00000} +/- {result.PowerError:0.00000}  linear {linear:0.00000}  " +
                $"ceiling {result.Ceiling:0.00000}  {Verdict(met)}");
        }
    }

    private static string Verdict(bool met) => met ? "met" : "MISSED";
}
