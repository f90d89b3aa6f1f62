using System.Text.Json;
using Demon.EndToEnd.Tests.Harness;

namespace Demon.EndToEnd.Tests.Commands;

public sealed class CalibrateTests : IDisposable
{
    private readonly TemporaryFolder temporary = new();

    [Fact]
    public async Task A_recording_becomes_a_report_and_an_experiment_that_trains()
    {
        const double Rate = 20_000;
        IEnumerable<string> rows = new ThermalTrace(1090, 20, Rate, 0.05).Samples(seed: 1).Take(20_000)
            .Select((x, i) => FormattableString.Invariant($"{i / Rate},{3 + x / 10 + 0.05 * Math.Sin(Math.Tau * 50 * i / Rate):F5}"));
        temporary.Write("trace.csv", $"time (s),<b>signal</b> (V)\n{string.Join('\n', rows)}");

        Exit exit = (await temporary.RunAsync("calibrate trace.csv --sensitivity 10nm/V --temperature 295K --out lab --json")).Expect();
        (string Field, double Truth)[] values = [("frequency", 1090), ("quality", 20), ("stiffness", 4.073e-3), ("noise_density", 5e-13)];
        Assert.All(values, value => Assert.Equal(value.Truth, exit.Number(value.Field), 3.5 * exit.Number(value.Field + "_error")));
        Assert.Equal(30e-9, exit.Number("offset"), 0.05e-9);
        Assert.Equal(JsonValueKind.Null, exit.Json.GetProperty("corner_frequency").ValueKind);
        Assert.Equal(
            [("mains", false), ("resonance", true)],
            exit.Json.GetProperty("peaks").EnumerateArray()
                .Select(peak => (peak.GetProperty("kind").GetString()!, peak.GetProperty("fitted").GetBoolean())));

        string report = File.ReadAllText(temporary["lab/report.html"]);
        Assert.All(["Spectrum and fit", "Residuals", "&lt;b&gt;signal"], part => Assert.Contains(part, report));
        Assert.Contains("never overwritten", (await temporary.RunAsync("calibrate trace.csv --out lab")).Expect(2).Errors);
        Assert.Contains("holds a calibration", (await temporary.RunAsync("resume lab")).Expect(2).Errors);

        Exit trained = (await temporary.RunAsync("train lab/experiment.toml --no-report --json")).Expect();
        Assert.InRange(trained.Number("power") / trained.Number("ceiling"), 0.9, 1.005);
        Assert.InRange(trained.Number("worst_power") / trained.Number("power"), 0.6, 0.95);
    }

    public void Dispose() => temporary.Dispose();
}
