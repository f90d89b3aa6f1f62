using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sources;
using Demon.Experiments.Sweeps;
using Demon.Systems;
using Demon.Systems.Model;
using static Demon.Features.Tests.Systems.Tasks;

namespace Demon.Features.Tests.Systems;

public sealed class JumpTests
{
    private const string Step = """
        oscillator.dynamics = "overdamped"
        potential.energy = "x^2/2 + h*sign(x)"
        controls.h = { start = 0, min = -5, max = 5 }
        """;

    private static readonly Control[] Controls =
    [
        new("a", 0, 0, -5, 5), new("b", 0, 0, -5, 5), new("c", 0, 0, -5, 5), new("off", 0, 0, 0, 0),
        new("free", 0, 0, double.NegativeInfinity, double.PositiveInfinity),
    ];

    [Theory]
    [InlineData("a*sign(x)", 0, 2)]
    [InlineData("max(free - 500, 0)/9500*sign(x - 2)", 2, 2)]
    [InlineData("max(a - 4, 0)*max(b - 4, 0)*max(-c - 4, 0)*sign(x + 3)", -3, 2)]
    [InlineData("a*abs(x - 1)/(x - 1)", 1, 2)]
    [InlineData("a*(x - 1)/sqrt((x - 1)^2)", 1, 2)]
    [InlineData("a*x*abs(x)^-1", 0, 2)]
    [InlineData("a*tanh(1/x)", 0, 2)]
    [InlineData("a*sign(max(x - 7, 0))", 7, 1)]
    [InlineData("a*sign(abs(x - 3) - 0.001)", 2.999, 2)]
    [InlineData("a*sign(x^2 - 6*x + 8.9999)", 2.99, 2)]
    [InlineData("x*sign(x - a)", 1, 2)]
    public void A_jump_is_found_with_its_place_and_height(string term, double x, double height)
    {
        Jump? jump = JumpFinder.Find(new PotentialTask($"x^2/2 + {term}", Controls));
        Assert.NotNull(jump);
        Assert.Equal(x, jump.X, 1e-6);
        Assert.Equal(height, jump.Height, 1e-6);
    }

    [Theory]
    [InlineData("off*sign(x)")]
    [InlineData("sign(a)*x")]
    [InlineData("a*abs(x - b) + min(x, c) + max(x, free, 0)")]
    [InlineData("(x - sign(x - free)*a)^2/2 + free*a*(sign(x - free) + sign(free))")]
    [InlineData("(x - sign(x - free)*free^3)^2/2 + free^4*sign(x - free)")]
    [InlineData("a*sign(sin(x))*sin(x)")]
    [InlineData("a*sign(x)*abs(x)^0.1")]
    [InlineData("a*tanh(1e6*x) + b/(1 + x^2)")]
    [InlineData("1/(x - a)^12 - 1/(x - a)^6 + b/x")]
    [InlineData("sin(x - a)/(x - a)")]
    [InlineData("max(a - 5, 0)*sign(x)")]
    public void An_energy_without_a_jump_passes(string term) =>
        Assert.Null(JumpFinder.Find(new PotentialTask($"x^2/2 + {term}", Controls)));

    [Fact]
    public void New_work_is_refused_with_the_place_the_controls_and_the_cure()
    {
        using var folder = new TemporaryFolder();
        string path = folder.Write("step.toml", Step);
        string[] words = ["jumps by 2 kT at x = 0 when h = 1", "tanh(10*x)", "min and max"];
        Refusal.Says(() => SweepGrid.Plan(path, [], ["seed=1,2"], new HashSet<string>()), words);
        Assert.Contains(words[0], Assert.Throws<BadInputException>(Read(Step).RequireSound).Message, StringComparison.Ordinal);
        Assert.Null(Read(Step, "controls.h=0").Flaw());
        Assert.Null(Preset("erasure").Flaw());
        Assert.Null(Preset("erasure", "controls.c0.min=-inf", "controls.c0.max=inf", "controls.c1.max=inf").Flaw());
    }

    [Fact]
    public void A_stored_run_with_a_jump_opens_with_a_warning()
    {
        using var folder = new TemporaryFolder();
        PotentialExperiment experiment = Read(Step, "protocol.hidden=[]", Parameters(0, 1, 0));
        folder.Write(RunFolder.ExperimentName, experiment.ToToml());
        folder.Write(RunFolder.ProtocolName, ProtocolFile.Format(experiment));
        Experiment stored = Source.Load(folder.Root);
        Assert.Equal([0, 1, 0], stored.Parameters!);
        Assert.Contains("jumps by 2 kT", Assert.Single(stored.Notes), StringComparison.Ordinal);
    }
}
