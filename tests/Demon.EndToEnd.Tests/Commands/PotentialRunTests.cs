using Demon.EndToEnd.Tests.Harness;
using Demon.Experiments.Runs;
using Demon.Systems;

namespace Demon.EndToEnd.Tests.Commands;

/// <summary>The commands on a potential. Fixtures/potential is a run as the first release with potentials stored it.</summary>
public sealed class PotentialRunTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    public PotentialRunTests() => temporary.CopyFrom(Path.Combine(AppContext.BaseDirectory, "Fixtures", "potential"));

    [Fact]
    public async Task A_stored_run_resumes_and_its_exported_steps_do_what_it_does()
    {
        var run = new RunFolder(temporary["run"]);
        Assert.Equal(run.ReadResult(PotentialScenario.Instance)!.ExperimentDigest, RunIdentity.OfResult(run.ReadExperiment()));

        Exit resumed = (await temporary.RunAsync("resume run --set search.generations=12 --json")).Expect();
        Assert.Contains("after generation 10", resumed.Errors);
        Assert.StartsWith("generation,events,failure,", File.ReadAllText(run.HistoryPath));
        Assert.Contains("The distribution of the particles", File.ReadAllText(run.Inside("report.html")));

        (await temporary.RunAsync("export run --format steps --out steps.txt")).Expect();
        Exit table = (await temporary.RunAsync("evaluate run --set protocol.table=steps.txt --json", "DOTNET_EnableAVX2=0")).Expect();
        Assert.Equal(resumed.Number("work_done"), table.Number("work_done"));
        Assert.Equal(resumed.Number("failure"), table.Number("failure"));
    }

    [Fact]
    public async Task Evaluate_refuses_a_jump_without_also_warning_of_it()
    {
        Exit refused = (await temporary.RunAsync("evaluate run --set potential.energy=x^2+c0*x+c1*sign(x)")).Expect(2);
        Assert.Contains("error: potential.energy jumps", refused.Errors);
        Assert.DoesNotContain("warning:", refused.Errors);
    }

    public void Dispose() => temporary.Dispose();
}
