using Demon.EndToEnd.Tests.Harness;
using Demon.Evolution;
using Demon.Experiments.Runs;
using Demon.Systems;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>
/// The commands on a system with several coordinates, a rule and a requirement. Fixtures/system is a run as the first release with such
/// systems stored it.
/// </summary>
public sealed class SystemRunTests : IDisposable
{
    private const string Small = """
        task = { kind = "timed", duration = 1, steps = 20, require = ["final(y) >= 0.4"] }
        oscillator.dynamics = "overdamped"
        coordinates = { x = { temperature = 2 }, y = { mass = 0.5, friction = 2 } }
        potential.energy = "(x - L)^2/2 + (x - y)^2"
        controls.L = { start = 0, end = 2, max_rate = 40 }
        protocol.knots = 2
        simulation = { trajectories = 512, substeps = 1, refinement = 2 }
        search = { generations = 10, population = 8, trajectories = 64, max_trajectories = 0 }
        """;

    private readonly TemporaryFolder temporary = new();

    public SystemRunTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "system"));

    [Fact]
    public async Task A_stored_run_keeps_its_identity_its_result_and_its_history()
    {
        var run = new RunFolder(temporary["run"]);
        var stored = (PotentialResult)run.ReadResult(PotentialScenario.Instance)!;
        List<GenerationRecord> before = run.ReadHistory();
        Assert.Equal(stored.ExperimentDigest, RunIdentity.OfResult(run.ReadExperiment()));
        Assert.True(Assert.Single(stored.Requirements).Met);

        Exit evaluated = (await temporary.RunAsync("evaluate run --set simulation.trajectories=2e4 --json")).Expect();
        double turning = evaluated.Json.GetProperty("measured").GetProperty("turning").GetProperty("value").GetDouble();
        Assert.Equal(stored.Objective!.Value, evaluated.Number("objective"), 4 * stored.ObjectiveError!.Value);
        Assert.Equal(stored.Measured["turning"].Value!.Value, turning, 4 * stored.Measured["turning"].Error!.Value);

        Exit resumed = (await temporary.RunAsync("resume run --set search.generations=12")).Expect();
        Assert.Contains("after generation 10", resumed.Errors);
        Assert.Equal(before, run.ReadHistory().Take(10));
        Assert.Contains("turning", File.ReadAllText(run.Inside("report.html")));
    }

    [UnixFact]
    public async Task Threads_a_signal_and_a_growing_budget_change_no_byte()
    {
        const string Train = "train small.toml --no-report";
        temporary.Write("small.toml", Small);

        // Far more generations than can pass before the signal, so that it finds the run busy. The resume lowers them.
        using (DemonProcess first = temporary.Start($"{Train} --set search.generations=1e6 --out stopped --threads 1"))
        {
            await first.UntilLoggedAsync("events/s");
            first.Signal(DemonProcess.SigTerm);
            (await first.ExitAsync()).Expect(130);
        }

        int generations = new RunFolder(temporary["stopped"]).ReadHistory().Count + 3;
        string longer = $"--set search.generations={generations}";
        Exit[] exits = await Task.WhenAll(
            temporary.RunAsync($"resume stopped --no-report {longer} --threads 2"),
            temporary.RunAsync($"{Train} {longer} --out straight --threads 1"),
            temporary.RunAsync($"{Train} --set search.budget=3e7 --out whole --threads 2"),
            temporary.RunAsync($"{Train} --set search.budget=1.5e7 --out parts --threads 1"));
        Assert.All(exits, exit => exit.Expect());
        (await temporary.RunAsync("resume parts --no-report --set search.budget=3e7 --threads 1")).Expect();

        temporary.AssertSameRun("straight", "stopped");
        temporary.AssertSameRun("whole", "parts");
        Assert.True(new RunFolder(temporary["whole"]).ReadStarts().Count > 1);
    }

    public void Dispose() => temporary.Dispose();
}
