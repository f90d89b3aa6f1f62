namespace Demon.Benchmarks.Reports;

/// <summary>
/// The time and memory of <c>analyze</c> at the default number of events, and at ten and a hundred times as many. Needs GNU time.
/// </summary>
internal static class AnalysisBenchmark
{
    /// <param name="arguments">Further options for <c>demon analyze</c>.</param>
    public static async Task RunAsync(string[] arguments)
    {
        using var temporary = new TemporaryFolder();
        foreach (long events in (long[])[3_000_000, 30_000_000, 300_000_000])
        {
            string folder = temporary[$"{events}"];
            (_, double seconds, double megabytes) = await Subprocess.TimedDemonAsync(
                ["analyze", "linear", "--set", $"simulation.events={events}", "--threads", "2", "--out", folder, .. arguments]);
            Console.WriteLine($"{events,11:N0} events: {seconds:0.0} s, {megabytes:0} MB at most");
        }
    }
}
