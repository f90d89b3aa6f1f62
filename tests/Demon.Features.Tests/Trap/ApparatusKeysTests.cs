using CsCheck;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Physics;
using Demon.Physics.Harmonic.Protocols;
using Demon.Trap;

namespace Demon.Features.Tests.Trap;

public sealed class ApparatusKeysTests
{
    private const string Scale = "[oscillator]\nfrequency = '1 kHz'\ntemperature = 295\nstiffness = 4.073e-3\n";
    private const string OneMore = "modes = [{ frequency = '6 kHz', quality = 25, rms = '0.2 nm' }]\n";

    [Theory]
    [InlineData(OneMore)]
    [InlineData("modes = [\n  { Frequency = 6, quality = '25', rms = '200 pm' },\n]")]
    [InlineData("[[oscillator.modes]]\nfrequency = '6000 Hz'\nquality = 25\nrms = 0.2")]
    public void A_mode_may_be_written_in_several_ways(string text)
    {
        OscillatorMode mode = Assert.Single(Read(Scale + text).Apparatus.Modes.Items);
        Assert.Equal(new OscillatorMode(6, 25, mode.Rms), mode);
        Assert.Equal(0.2, mode.Rms, 1e-5);
    }

    [Theory]
    [InlineData("modes = [6.27]", "list of tables")]
    [InlineData("modes = [{ frequency = 6, quality = 25 }]", "needs the rms of entry 1")]
    [InlineData("modes = [{ frequency = 6, qualty = 25, rms = 1 }]", "Did you mean quality")]
    [InlineData("modes = [{ frequency = '6 nm', quality = 25, rms = 1 }]", "the frequency of entry 1 has the unit")]
    [InlineData("modes = [{ frequency = 6, quality = 25, rms = 1, drive = nan }]", "the drive of entry 1 must be")]
    [InlineData("modes = [{},{},{},{},{},{},{},{},{}]", "at most 8 modes")]
    [InlineData("[feedback]\nactuator_bandwidth = 0", "at least 1e-08")]
    [InlineData("[tolerance]\ngain = 20", "from 0 to 0.9")]
    [InlineData(OneMore + "[simulation]\nintegrator = 'euler'", "must be \"exact\"")]
    public void A_mistake_is_named(string text, string message) => Refusal.Says(() => Read(Scale + text), message);

    [Theory]
    [InlineData("modes = [{ frequency = 6832, quality = 25, rms = 0.2 }]", "6832 Hz")]
    [InlineData("modes = [{ frequency = 6, quality = 25, rms = 1.6e-9 }]", "1.6e-09 m")]
    [InlineData("[feedback]\nactuator_bandwidth = 10000", "10000 Hz")]
    public void A_plain_number_that_looks_like_SI_gets_a_warning(string text, string cure) =>
        Assert.Contains(cure, Assert.Single(Read(Scale + text).Notes), StringComparison.Ordinal);

    [Fact]
    public void Every_value_survives_both_stored_files()
    {
        Gen<string> modes = Gen.Select(Gen.Double[200, 9000], Gen.Double[1, 500], Gen.OneOf("", ", drive = -0.3"),
            (f, q, drive) => FormattableString.Invariant($"{{ frequency = '{f} Hz', quality = {q}, rms = '0.2 nm'{drive} }}"));
        Gen<string> rest = Gen.OneOf(
            "", "[feedback]\nactuator_bandwidth = '3 kHz' # ASSUMED\n", "[feedback]\ndetector_bandwidth = 7\n[tolerance]\ndelay = '3 us'");
        Gen.Select(modes.Array[0, 3], rest).Check(30, sample =>
        {
            PowerExperiment first = Read($"{Scale}modes = [{string.Join(',', sample.Item1)}]\n{sample.Item2}");
            var fromJson = (PowerExperiment)Experiment.Read(ProtocolFile.Parse(ProtocolFile.Format(first), "p.json"), RawSettings.Empty);
            foreach (PowerExperiment again in (PowerExperiment[])[Read(first.ToToml()), fromJson])
            {
                Assert.Equal((first.Apparatus, first.Tolerance), (again.Apparatus, again.Tolerance));
                Assert.Equal(first.Assumed, again.Assumed);
                Assert.Empty(first.Differences(again));

                // A mode that was typed in hertz stays there when the main one moves.
                Assert.Equal(first.With("oscillator.frequency=500").Apparatus, again.With("oscillator.frequency=500").Apparatus);
            }
        });
        Assert.Equal(12, Read(Scale + OneMore).With("oscillator.frequency=500").Apparatus.Modes.Items[0].Frequency);
    }

    [Fact]
    public void The_section_of_tolerances_turns_a_kalman_protocol_into_a_filter_unless_it_has_gains()
    {
        const string Kalman = "[protocol]\nkind = 'kalman'\n";
        Assert.Null(Read(Kalman).Tolerance);
        Assert.Equal(Tolerance.Usual, Read(Kalman + "[tolerance]").Tolerance);
        Assert.IsType<FilterShape>(Read(Kalman + "[tolerance]").Shape);
        Assert.IsType<KalmanShape>(Read(Kalman + "parameters = [1, -6]\n[tolerance]").Shape);
        Assert.NotEqual(RunIdentity.OfSearch(Read("")), RunIdentity.OfSearch(Read("[tolerance]")));
    }

    [Theory]
    [InlineData("oscillator.modes=[]")]
    [InlineData("feedback.actuator_bandwidth=3")]
    [InlineData("oscillator.modes=[{ frequency = 3, quality = 9, rms = 0.3, drive = 1 }]")]
    public void A_stored_kalman_filter_stays_the_same_on_another_apparatus(string madeFor)
    {
        PowerExperiment stored = AsPower.LoadSource("kalman", madeFor);
        PowerExperiment moved =
            stored.With("feedback.detector_bandwidth=9", "oscillator.modes=[{ frequency = 6, quality = 25, rms = 0.2 }]");
        Assert.Equal(((KalmanShape)stored.Shape).Model, ((KalmanShape)moved.Shape).Model);
        Assert.Contains("made for another apparatus", Assert.Single(moved.Notes), StringComparison.Ordinal);
    }

    [Fact]
    public void A_value_is_assumed_until_it_is_set_or_its_mark_is_removed()
    {
        PowerExperiment marked = Read("[feedback]\ndelay = 1 # ASSUMED: a guess\ntravel = 3 # no longer ASSUMED");
        Assert.StartsWith("feedback.delay = 1 is still marked", Assert.Single(marked.WarningsOfAssumed()), StringComparison.Ordinal);
        Assert.Single(marked.With("feedback.gain=2").WarningsOfAssumed());
        Assert.Empty(marked.With("feedback.delay=1").WarningsOfAssumed());
    }

    private static PowerExperiment Read(string text) =>
        (PowerExperiment)Experiment.Read(TomlSettings.Parse(text, "lab.toml"), RawSettings.Empty);
}
