using Demon.Cluster.Storage;
using Demon.Experiments.Scenarios;

namespace Demon.Experiments.Runs;

/// <summary>
/// best-so-far.json: the best protocol of a training that has not finished, for <c>demon watch</c> and for the curious. The checkpoints
/// hold the same, so the file is worth neither a wait for the disk nor a failure.
/// </summary>
internal sealed class BestSoFarFile(RunFolder folder, Experiment experiment)
{
    private double[] written = [];

    public void Update(double[] parameters)
    {
        if (parameters.SequenceEqual(written) || !parameters.All(double.IsFinite)) return;
        Try(() =>
        {
            AtomicFile.WriteText(folder.BestSoFarPath, ProtocolFile.Format(experiment with { Parameters = parameters }), flush: false);
            written = parameters;
        });
    }

    public void Remove() => Try(() => File.Delete(folder.BestSoFarPath));

    private static void Try(Action change)
    {
        try
        {
            change();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // If the disk is full or the folder is lost, the next checkpoint says so.
        }
    }
}
