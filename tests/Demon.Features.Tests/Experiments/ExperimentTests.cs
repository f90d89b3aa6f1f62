using CsCheck;
using Demon.Evolution;
using Demon.Experiments;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Sources;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Physics.Protocols;
using Demon.Trap;
using Demon.Trap.Scoring;

namespace Demon.Features.Tests.Experiments;

public sealed class ExperimentTests
{
    private const string Cantilever = """
        [oscillator]
        quality = 7
        frequency = "1,09 kHz"
        temperature = "295 K"
        stiffness = "4 mN/m"
        [feedback]
        interval = "28 µs"
        delay = "7 us"
        position_noise = "10 pm"
        velocity_noise = "0.1 um/s"
        travel = "3 nm"
        """;

    [Fact]
    public void An_empty_file_is_the_papers_apparatus_and_the_default_search()
    {
        PowerExperiment experiment = Read("");
        Assert.Equal(
            (new Apparatus(), new SearchSettings(), new PowerSearch()), (experiment.Apparatus, experiment.Search, experiment.Scoring));
        Assert.Equal(1 + 8 + 64 + 8, experiment.Shape.ParameterCount);
        Assert.Null(experiment.Parameters);
    }

    [Fact]
    public void An_empty_text_is_refused_as_empty() => Refusal.Says(() => Read("[protocol]\ntable = \" \""), "protocol.table is empty");

    [Fact]
    public void SI_values_become_the_papers_units()
    {
        // By hand: ω₀ = 6848.672 rad/s, and σ = √(1.380649e-23 × 295/0.004) = 1.009073 nm.
        Apparatus apparatus = Read(Cantilever).Apparatus;
        Assert.Equal(0.02739469, apparatus.Interval, 1e-8);
        Assert.Equal(0.25, apparatus.Delay, 1e-15);
        Assert.Equal(0.00991008, apparatus.PositionNoise, 1e-8);
        Assert.Equal(0.01447008, apparatus.VelocityNoise, 2e-8);
        Assert.Equal(2.973025, apparatus.Travel, 2e-6);
    }

    [Fact]
    public void A_delay_of_whole_intervals_is_whole() => Gen.Select(Gen.Int[1, 999], Gen.Int[1, 64]).Check(100, drawn =>
    {
        (int micro, int intervals) = drawn;
        PowerExperiment experiment = Read(Cantilever, $"feedback.interval={micro}us", $"feedback.delay={micro * intervals}us");
        Assert.Equal(intervals, experiment.Apparatus.Delay);
    });

    [Fact]
    public void SI_values_keep_their_meaning_when_a_stored_experiment_is_changed()
    {
        PowerExperiment stored = Read(Cantilever, "protocol.kind=linear", "protocol.parameters=[-3]");
        string[] changes = ["oscillator.quality=14", "feedback.interval=14us"];
        Apparatus expected = Read(Cantilever, changes).Apparatus;
        Assert.Equal(0.5, expected.Delay, 1e-15);
        Assert.Equal(expected, Read(stored.ToToml(), changes).Apparatus);
        RawSettings json = ProtocolFile.Parse(ProtocolFile.Format(stored), "p");
        Assert.Equal(expected, ((PowerExperiment)Experiment.Read(json, Overrides.Parse(changes))).Apparatus);
    }

    [Fact]
    public void A_value_as_typed_is_dropped_once_it_no_longer_holds()
    {
        PowerExperiment experiment = Read(Cantilever);
        experiment = experiment with { Apparatus = experiment.Apparatus with { Delay = 2 } };
        Assert.Equal(experiment.Apparatus, Read(experiment.ToToml()).Apparatus);
    }

    [Fact]
    public void Every_preset_reads_back_from_its_own_file() => Assert.All(Preset.Names, name =>
    {
        var preset = Experiment.Load(name);
        Assert.Empty(preset.Notes);
        Assert.Empty(Experiment.Read(TomlSettings.Parse(preset.ToToml(), name), RawSettings.Empty).Differences(preset));
    });

    [Fact]
    public void Any_experiment_reads_back_to_the_bit_from_toml_and_json() =>
        Gen.Select(Gen.Double[0.01, 1e4], Gen.Double[0, 64], Gen.Double[-1e20, 1e20].Array[2], Gen.Long[0, long.MaxValue])
            .Check(100, drawn =>
        {
            var (quality, delay, gains, seed) = drawn;
            var experiment =
                new PowerExperiment(
                    new Apparatus { Quality = quality, Delay = delay }, new LinearShape([Input.X, new Input(Sensor.Velocity, 2)]))
                {
                    Parameters = gains,
                    Search = new SearchSettings { Seed = (ulong)seed },
                };
            Assert.Empty(Read(experiment.ToToml()).Differences(experiment));
            Assert.Empty(
                Experiment.Read(ProtocolFile.Parse(ProtocolFile.Format(experiment), "p"), RawSettings.Empty).Differences(experiment));
        });

    [Theory]
    [InlineData("paper-velocity", 1)]
    [InlineData("paper-position", 2)]
    public void The_paper_presets_follow_the_authors(string name, int inputs)
    {
        var experiment = PowerExperiment.Load(name, "search.events=6_000_000");
        Assert.Equal(4 * (inputs + 1) + 3 * 20 + 50 + 11, experiment.Shape.ParameterCount);
        Assert.True(experiment.Shape is NetworkShape { LayerNorm: true, Mirrored: true });
        Assert.True(experiment.Search is { Algorithm: Algorithm.Genetic, Population: 50, Parents: 5, Adapt: false });
        Assert.True(experiment.Scoring is { MaxLevel: 0, Fitness: Fitness.Work, Excursion: double.PositiveInfinity });
    }

    [Theory]
    [InlineData("[search]\npopulaton = 3", "line 2", "Did you mean search.population?")]
    [InlineData("\nquality = 3", "line 2", "Did you mean oscillator.quality?")]
    [InlineData("[search]\nseed = 3", "line 2", "Did you mean seed?")]
    [InlineData("[oscilator]\nquality = 3", "line 2", "Did you mean oscillator.quality?")]
    [InlineData("\n\n[serch]", "line 3", "Did you mean search?")]
    [InlineData("[search]\npopulation = \"many\"", "line 2", "search.population must be a plain number")]
    [InlineData("[search]\npopulation = 4.5", "line 2", "search.population must be a whole number")]
    [InlineData("[search]\npopulation = 1_000_001", "line 2", "from 4 to 1,000,000")]
    [InlineData("[search]\npopulation = 1_000_000\n[protocol]\nhidden = [32, 32]", "line 2", "at most 200,000,000")]
    [InlineData("[search]\nalgorithm = \"ga\"\npopulation = 8\nparents = 8", "line 4", "search.parents must be less")]
    [InlineData("[search]\nalgorithm = \"cma\"", "line 2", "Did you mean cma-es?")]
    [InlineData("[search]\nevents = 1000\nmax_events = 500", "line 3", "search.max_events must be at least")]
    [InlineData("[oscillator]\nquality = nan", "line 2", "oscillator.quality must be a number from 0.0001")]
    [InlineData("[oscillator]\nquality = [1]", "line 2", "oscillator.quality must be a number")]
    [InlineData("[oscillator]\nquality = 7,5", "line 2", "Write the number as 7.5")]
    [InlineData("[oscillator]\nquality = 7\nQuality = 8", "line 3", "set twice")]
    [InlineData("[oscillator]\nquality = 7\nquality = 8", "line 3", "quality")]
    [InlineData("[feedback]\ninterval = 28 us", "line 2", "in quotes: \"28 us\"")]
    [InlineData("[feedback]\ninterval = \"28 us\"", "line 2", "needs oscillator.frequency")]
    [InlineData("[feedback]\ninterval = 1e-9", "line 2", "feedback.interval makes one interval")]
    [InlineData("[feedback]\ntravel = \"3 nm\"", "line 2", "needs oscillator.temperature and oscillator.stiffness")]
    [InlineData("[feedback]\ntravel = \"3 us\"", "line 2", "feedback.travel has the unit \"us\", which measures a time")]
    [InlineData("[feedback]\ndelay = -1", "line 2", "feedback.delay must be a number from 0 to 64")]
    [InlineData("[protocol]\nbias = 1", "line 2", "protocol.bias must be true or false")]
    [InlineData("[protocol]\ninputs = [\"x\", \"X\"]", "line 2", "holds x twice")]
    [InlineData("[protocol]\ninputs = [\"x[-17]\"]", "line 2", "x[-16]")]
    [InlineData("[protocol]\ninputs = []", "line 2", "at least one")]
    [InlineData("[protocol]\nhidden = [1025]", "line 2", "from 1 to 1,024")]
    [InlineData("[protocol]\nhidden = [1024, 1024]", "line 2", "The limit is 1,000,000")]
    [InlineData("[protocol]\nkind = \"threshold\"\nparameters = [1, 2, 3]", "line 3", "has 3 numbers, but this threshold protocol takes 2")]
    [InlineData("[protocol]\nkind = \"linear\"\nparameters = [nan]", "line 3", "protocol.parameters must be a number")]
    [InlineData("[protocol]\nkind = \"table\"", "line 2", "needs protocol.table")]
    [InlineData("[protocol]\ntable = \"absent.csv\"", "line 2", "does not exist")]
    [InlineData("format = 2\nnovelty = 1", "line 1", "newer demon")]
    public void A_mistake_is_refused_with_file_line_and_cause(string toml, string line, string cause) =>
        Refusal.Says(() => Read(toml), $"lab.toml, {line}:", cause);

    [Fact]
    public void No_damage_to_a_file_gives_anything_but_an_experiment_or_a_refusal()
    {
        string toml = Read(Cantilever, "protocol.kind=linear", "protocol.parameters=[-3]").ToToml(), json = ProtocolFile.Format(Read(toml));
        Gen.Select(Gen.Bool, Gen.Int[0, 9999], Gen.Int[0, 4], Gen.String[Gen.Char["[]{}\"'=.,:#\\\n -0e9xé"], 0, 3]).Check(600, drawn =>
        {
            var (isToml, place, cut, added) = drawn;
            string text = isToml ? toml : json;
            place %= text.Length - cut;
            text = text.Remove(place, cut).Insert(place, added);
            Exception? error =
                Record.Exception(
                    () => Experiment.Read(isToml ? TomlSettings.Parse(text, "f") : ProtocolFile.Parse(text, "f"), RawSettings.Empty));
            Assert.True(error is null or BadInputException, error?.ToString());
        });
    }

    [Fact]
    public void Deep_nesting_is_refused_and_overflows_no_stack()
    {
        string nested = new string('[', 100_000) + new string(']', 100_000);
        Refusal.Says(() => Read($"seed = {nested}"), "lab.toml");
        Refusal.Says(() => Read("", $"seed={nested}"), "seed");
        Refusal.Says(() => ProtocolFile.Parse($"{{\"seed\": {nested}}}", "p.json"), "p.json");
    }

    [Fact]
    public void Letter_case_and_the_forms_of_toml_do_not_matter() => Assert.Empty(Read("""
        Feedback = { Position-Noise = 0.5 }
        search.algorithm = “GA”
        [PROTOCOL]
        "inputs" = ["X", "Trap"]
        """).Differences(Read("", "feedback.position_noise=0,5", "search.algorithm=ga", "protocol.inputs=[x,trap]")));

    [Theory]
    [InlineData("linear", "protocol.inputs=[x,trap]", "LinearShape", "x,trap")]
    [InlineData("linear", "protocol.inputs=x", "LinearShape", "x")]
    [InlineData("linear", "protocol.kind=network", "NetworkShape", "v")]
    [InlineData("threshold", "protocol.kind=linear", "LinearShape", "x,trap")]
    public void Another_kind_or_other_inputs_drop_the_parameters_and_say_so(string preset, string change, string shape, string inputs)
    {
        var experiment = PowerExperiment.Load(preset, change);
        Assert.Equal(
            (shape, inputs, null), (experiment.Shape.GetType().Name, string.Join(',', experiment.Shape.Inputs), experiment.Parameters));
        Assert.Contains("protocol.parameters", Assert.Single(experiment.Notes));
    }

    [Fact]
    public void Setting_what_is_set_already_keeps_the_parameters() =>
        Assert.Equal([-7.0], PowerExperiment.Load("linear", "protocol.kind=Linear", "protocol.inputs=[v]").Parameters!);

    [Fact]
    public void A_small_population_takes_fewer_parents() =>
        Assert.Equal(2, PowerExperiment.Load("paper-velocity", "search.population=4").Search.Parents);

    [Fact]
    public void Parameters_that_fit_only_without_a_linear_path_turn_it_off_unless_it_is_set()
    {
        const string Toml = "[protocol]\nhidden = [2]\nparameters = [1, 2, 3, 4]\n";
        Assert.True(Read(Toml).Shape is NetworkShape { LinearPath: false });
        Refusal.Says(() => Read(Toml + "linear_path = true"), "line 3", "linear_path = false");
    }

    [Theory]
    [InlineData("delay", "KEY=VALUE")]
    [InlineData("feedback.delay=", "KEY=VALUE")]
    [InlineData("delay=1", "Did you mean feedback.delay?")]
    [InlineData("events=1", "Did you mean simulation.events or search.events?")]
    [InlineData("protocol.hidden=8,8", "needs brackets: [8,8]")]
    [InlineData("seed=1\nfoo=2", "seed must be")]
    [InlineData("seed=18446744073709551615", "seed must be")]
    public void A_bad_override_is_refused(string assignment, string cause) => Refusal.Says(() => Read("", assignment), "--set", cause);

    [Fact]
    public void Parameters_of_the_wrong_number_are_refused_though_their_scenario_took_them()
    {
        RawSettings settings = Overrides.Parse("protocol.parameters=[1,2,3]");
        Experiment experiment = Experiment.Load("linear", "protocol.inputs=[x,v]") with { Parameters = [1, 2, 3] };
        BadInputException refusal = Assert.Throws<BadInputException>(() => ProtocolKeys.RequireCount(settings, experiment));
        Assert.Equal("--set: protocol.parameters has 3 numbers, but this protocol takes 2.", refusal.Message);
    }

    private static PowerExperiment Read(string toml, params string[] overrides) =>
        (PowerExperiment)Experiment.Read(TomlSettings.Parse(toml, "lab.toml"), Overrides.Parse(overrides));
}
