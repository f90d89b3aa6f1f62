using Demon.Cli.Infrastructure;
using Demon.Cluster.Computing;
using Demon.Experiments;
using Demon.Physics.Kernel.Vectors;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Cli.Commands;

internal sealed class BenchCommand : DemonCommand
{
    private const int Repeats = 9;
    private static readonly string[] Presets = ["velocity", "position", "threshold", "linear", "paper-velocity"];

    public BenchCommand()
        : base("bench", "Measures this machine's speed on the presets' protocols.", "demon bench",
            "demon bench --set protocol.hidden=[32,32] --json")
    {
        Add(SharedOptions.Set);
        Add(SharedOptions.Json);
        ComputeOptions.AddLocal(this);
    }

    public override async Task<ExitCode> RunAsync(Session session)
    {
        int threads = session.Arguments.GetValue(ComputeOptions.Threads) ?? Environment.ProcessorCount;
        if (threads is < 1 or > ComputeThreads.MostThreads)
            throw new BadInputException($"--threads must be from 1 to {ComputeThreads.MostThreads}.");

        // --set describes one experiment of the user's own, laid over the first preset.
        string[] names = session.Overrides.Count > 0 ? Presets[..1] : Presets;
        List<Speed> speeds = [];
        foreach (string name in names)
        {
            PowerExperiment experiment = session.Noted(PowerExperiment.Load(name, session.Overrides));
            var watch = new KernelSpeed(experiment.Apparatus, experiment.Shape, KernelSpeed.Batch);
            double Median(int on) => KernelSpeed.Median(Enumerable.Range(0, Repeats).Select(_ =>
            {
                session.Interruption.ThrowIfCancellationRequested();
                return watch.Measure(on);
            }));
            speeds.Add(new Speed(name, experiment.Shape.ParameterCount, Median(1), 1e9 / Median(threads)));
        }

        string table = ResultText.Columns(
        [
            ["protocol", "parameters", "ns/event, 1 thread", $"million events/s, {threads} thread{(threads == 1 ? "" : "s")}"],
            .. speeds.Select(speed =>
                (string[])[speed.Name, $"{speed.Parameters}", $"{speed.NsPerEvent:0.00}", $"{speed.EventsPerSecond / 1e6:0.0}"]),
        ]);
        await session.PrintAsync(new { VectorBits = VectorWidth.WidestBits, Threads = threads, Protocols = speeds },
            $"{VectorWidth.WidestBits}-bit vectors\n{table}");
        return ExitCode.Done;
    }

    private sealed record Speed(string Name, int Parameters, double NsPerEvent, double EventsPerSecond);
}
