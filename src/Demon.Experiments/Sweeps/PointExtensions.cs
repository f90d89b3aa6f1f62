using System.Globalization;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Sweeps;

/// <summary>A point of a sweep may be resumed by itself, to train further or validate more finely. The sweep keeps that work.</summary>
internal static class PointExtensions
{
    /// <summary>The point's experiment, with each key that a resumption may change raised to what its finished run has.</summary>
    public static Experiment KeepingOwnWork(RunFolder folder, Experiment planned)
    {
        if (FinishedExperiment(folder) is not { } own || RunIdentity.OfSearch(own) != RunIdentity.OfSearch(planned)) return planned;
        RawSettings plan = planned.ToSettings();
        IEnumerable<Setting> raised = own.ToSettings().Settings
            .Where(setting => setting.Key.OnResume == OnResume.Changeable && Size(setting) > Size(plan[setting.Key]));
        return Experiment.Read(plan, new RawSettings(raised));
    }

    private static double Size(Setting? setting) =>
        setting?.Value is long or double ? Convert.ToDouble(setting.Value, CultureInfo.InvariantCulture) : 0;

    private static Experiment? FinishedExperiment(RunFolder folder)
    {
        try
        {
            return File.Exists(folder.ResultPath) ? folder.ReadExperiment() : null;
        }
        catch (BadInputException)
        {
            // The sweep has its own copy of the experiment, and writes this one again.
            return null;
        }
    }
}
