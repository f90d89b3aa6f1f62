using System.Text;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Sources;
using Demon.Experiments.Sweeps;
using Demon.Programs;

namespace Demon.Features.Tests.Programs;

public sealed class ProgramFileTests : IDisposable
{
    private const string Model =
        """
        [program]
        command = ["python3", "model.py", "--k={k}", "{knots}", "{knots[1]};{knots}", "{seed}", "{other}"]
        outputs = ["cost", "mass"]
        time_limit = "10 min"

        [parameters]
        k = { start = 0.3, min = 0.01, max = 100, scale = "log" }
        layers = { min = 1, max = 19, type = "integer" }
        knots = { start = [0, -2], step = 0.5 }

        [task]
        maximise = "knots[1] - k*cost"
        require = ["mass <= 2"]

        [search]
        budget = 5000
        """;

    private readonly TemporaryFolder temporary = new();

    public void Dispose() => temporary.Dispose();

    [Fact]
    public void The_start_becomes_the_arguments_and_the_formulas_see_outputs_and_parameters()
    {
        ProgramExperiment experiment = Load();
        double[] question = [.. experiment.ValuesOf(experiment.DesignedParameters()), 7];
        Assert.Equal(["model.py", "--k=0.3", "0", "-2", "-2;0,-2", "7", "{other}"], experiment.Command.Arguments(question, scratch: null));
        Assert.Equal([0.3, 10, 0, -2, 7], question);
        Assert.Equal([-5, 1], experiment.Formulas.Evaluate(question, [10, 3])[..2]);
        Assert.Equal((600, temporary.Root), (experiment.TimeLimit, experiment.Command.Folder));
        Assert.Contains("{other}", Assert.Single(experiment.Notes));
    }

    [Fact]
    public void A_stored_champion_gives_the_same_question_again_and_takes_its_command_from_its_run()
    {
        ProgramExperiment experiment = Load();
        temporary.Write("run/experiment.toml", experiment.ToToml());
        Assert.Empty(Experiment.Load(temporary["run"]).Differences(experiment));
        var random = new Random(1);
        for (int i = 0; i < 20; i++)
        {
            double[] genes = [9 * random.NextDouble() - 4.5, 3, random.NextDouble(), 1e-20 * random.NextDouble()];
            string protocol = ProtocolFile.Format(experiment with { Parameters = genes });
            var stored = (ProgramExperiment)Source.Load(temporary.Write("run/protocol.json", protocol));
            Assert.Equal(experiment.ValuesOf(genes), stored.ValuesOf(stored.Parameters));
            Assert.Equal(experiment.Command.Words, stored.Command.Words);
            Assert.DoesNotContain("python3", protocol);
        }
    }

    [Theory]
    [InlineData("parameters.k.start=200", "gives k the value 200, outside its limits of 0.01 and 100. Move it")]
    [InlineData("parameters.k.min=0", "a logarithmic parameter must be positive")]
    [InlineData("parameters.layers.max=2.5", "needs a whole number")]
    [InlineData("parameters.layers.max=0", "Put min below max")]
    [InlineData("parameters.layers.mx=2", "Did you mean max?")]
    [InlineData("parameters.knots.size=3", "a list of 3")]
    [InlineData("parameters.g=1", "needs fields")]
    [InlineData("parameters.Mass.start=1", "two parameters or outputs")]
    [InlineData("parameters.seed.start=1", "a meaning of its own")]
    [InlineData("protocol.parameters=[1,20,0,0]", "gives layers the value 20, outside")]
    [InlineData("program.mode=lines", "replaced only if program.mode is \"once\"")]
    [InlineData("program.time_limit=soon", "such as \"90 s\"")]
    [InlineData("task.minimise=knots[2]", "knots[0] to knots[1]")]
    [InlineData("task.minimise=cots", "Did you mean cost?")]
    [InlineData("search.samples=4", "program.noisy = true")]
    [InlineData("search.budget=5", "Raise it, or set it to 0")]
    public void A_mistake_is_refused_with_its_cure(string change, string message) => Refusal.Says(() => Load(change), message);

    [Fact]
    public void No_file_of_a_copy_keeps_the_command_that_was_sent()
    {
        ProgramExperiment sent = Load("program.command=[\"./sent\"]");
        RawSettings own = Load().ToSettings().Where(key => key.IsLocal);
        var grid = SweepGrid.Plan(temporary["model.toml"], ["program.command=./sent"], ["seed=1..2"], new HashSet<string>());
        string protocol = ProtocolFile.Format(sent with { Parameters = sent.DesignedParameters() })
            .Replace("\"outputs\"", "\"command\": [\"./sent\"], \"outputs\"", StringComparison.Ordinal);
        foreach ((RawSettings? local, string[] expected) in (IEnumerable<(RawSettings?, string[])>)[(own, ["python3"]), (null, [])])
        {
            var files = RunFiles.OfStandby(temporary["copy"], local);
            string Store(string name, string text) =>
                temporary.Write($"copy/{name}", Encoding.UTF8.GetString(files.Vetted(name, Encoding.UTF8.GetBytes(text))));
            Store("sweep.json", SweepFolder.Format(grid));
            Experiment[] copies =
            [
                Experiment.Load(Store("point-1/experiment.toml", sent.ToToml())),
                Source.Load(Store("point-1/protocol.json", protocol)),
                .. new SweepFolder(temporary["copy"]).ReadGrid().Experiments(),
            ];
            Assert.All(copies, copy => Assert.Equal(expected, ((ProgramExperiment)copy).Command.Words.Take(1)));
        }
    }

    private ProgramExperiment Load(params string[] changes) =>
        (ProgramExperiment)Experiment.Load(temporary.Write("model.toml", Model), changes);
}
