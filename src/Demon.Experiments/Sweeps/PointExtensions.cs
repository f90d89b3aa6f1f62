using System.Globalization;
using Demon.Experiments.Runs;
using Demon.Experiments.Scenarios;
using Demon.Experiments.Settings;

namespace Demon.Experiments.Sweeps;

/// <summary>A point of a sweep may be resumed by itself, to train further or validate more finely. The sweep keeps that work.</summary>
internal static class PointExtensions
{
    /// <summary>The point's experiment, with each key that a resumption may change raised to what its run has by itself.</summary>
    /// <param name="folder">The point's.</param>
    /// <param name="planned">What the sweep asks of the point now.</param>
    /// <param name="before">The point as the sweep last stored it.</param>
    public static Experiment KeepingOwnWork(RunFolder folder, Experiment planned, SweepPoint before)
    {
        if (StoredExperiment(folder) is not { } own || RunIdentity.OfSearch(own) != RunIdentity.OfSearch(planned)) return planned;
        RawSettings plan = planned.ToSettings();
        IEnumerable<Setting> raised = own.ToSettings().Settings
            .Where(setting => setting.Key.OnResume == OnResume.Changeable && Size(setting) > Size(plan[setting.Key]));
        if (File.Exists(folder.ResultPath)) return Experiment.Read(plan, new RawSettings(raised));

        // An unfinished point may only have been following the sweep's earlier plan, which the sweep is free to shorten.
        RawSettings earlierPlan = before.Resolve().ToSettings();
        return Experiment.Read(plan, new RawSettings(raised.Where(setting => Size(setting) > Size(earlierPlan[setting.Key]))));
    }

    private static double Size(Setting? setting) =>
        setting?.Value is long or double ? Convert.ToDouble(setting.Value, CultureInfo.InvariantCulture) : 0;

    private static Experiment? StoredExperiment(RunFolder folder)
    {
        try
        {
            return File.Exists(folder.ExperimentPath) ? folder.ReadExperiment() : null;
        }
        catch (BadInputException)
        {
            // The sweep has its own copy of the experiment, and writes this one again.
            return null;
        }
    }
}
