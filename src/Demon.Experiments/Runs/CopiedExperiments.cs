using System.Text;
using System.Text.Json;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;
using Demon.Experiments.Sweeps;
using Demon.Experiments.Text;

namespace Demon.Experiments.Runs;

/// <summary>
/// Puts a standby's own values of the <see cref="Key.IsLocal"/> keys into the experiments that it is sent. So no command from the network
/// is ever stored, and a later <c>demon resume</c> of the copy cannot run one either.
/// </summary>
internal static class CopiedExperiments
{
    /// <exception cref="InvalidDataException">The file cannot be read, and so cannot be vouched for.</exception>
    public static byte[] WithOwn(RawSettings own, string name, byte[] content)
    {
        try
        {
            return Path.GetFileName(name) switch
            {
                RunFolder.ExperimentName when Replaced(own, TextFile.Decode(content, name)) is { } toml => Encoding.UTF8.GetBytes(toml),
                SweepFolder.GridName => InGrid(own, content),
                _ => content,
            };
        }
        catch (Exception error) when (error is BadInputException or JsonException)
        {
            throw new InvalidDataException($"The copy of {name} cannot be read.", error);
        }
    }

    private static byte[] InGrid(RawSettings own, byte[] content)
    {
        SweepGrid grid = JsonSerializer.Deserialize<SweepGrid>(content, Json.Options) ?? throw new JsonException();
        SweepPoint Own(SweepPoint point) => point with { Experiment = Replaced(own, point.Experiment) ?? point.Experiment };
        SweepPoint[] points = [.. grid.Points.Select(Own)];
        return points.SequenceEqual(grid.Points) ? content : Encoding.UTF8.GetBytes(SweepFolder.Format(grid with { Points = points }));
    }

    /// <summary>Gives null for an experiment without local keys.</summary>
    private static string? Replaced(RawSettings own, string toml)
    {
        RawSettings sent = TomlSettings.Parse(toml, "the copy");
        return sent.Settings.Any(setting => setting.Key.IsLocal) ? Experiment.Read(sent.Where(key => !key.IsLocal), own).ToToml() : null;
    }
}
