using System.Diagnostics;

namespace Demon.Experiments.Runs;

/// <summary>How far a command's trainings have come, all together.</summary>
/// <param name="Generation">Generations completed.</param>
/// <param name="Generations">Generations planned.</param>
/// <param name="Power">Of the training that reported last; NaN if there is none.</param>
/// <param name="EventsPerSecond">Of late.</param>
/// <param name="SecondsLeft">Until the last generation, at the pace of late; NaN if that is unknown.</param>
/// <param name="RunsDone">Trainings that have ended.</param>
/// <param name="Runs">Trainings planned.</param>
internal sealed record ProgressState(
    long Generation, long Generations, double Power, double EventsPerSecond, double SecondsLeft, int RunsDone, int Runs)
{
    public const string UsualQuantity = "power";

    /// <summary>What <see cref="Power"/> is a value of: the name of the experiment's goal.</summary>
    public string Quantity { get; init; } = UsualQuantity;
}

/// <summary>Collects what trainings report, from any thread, for a display to read at its own pace.</summary>
internal sealed class Progress(Func<double>? clock = null)
{
    /// <summary>Seconds over which the pace is taken: generations slow down as their trajectories lengthen.</summary>
    private const double Memory = 10;

    private readonly Func<double> now = clock ?? (() => Stopwatch.GetElapsedTime(0).TotalSeconds);
    private readonly Lock gate = new();
    private readonly Dictionary<string, (int Generation, int Generations, bool Done)> runs = [];
    private readonly LinkedList<Mark> marks = [];
    private Mark latest;
    private double power = double.NaN;
    private string quantity = ProgressState.UsualQuantity;

    public static string Duration(double seconds) => (long)Math.Ceiling(seconds) switch
    {
        < 60 and var whole => $"{whole} s",
        < 3600 and var whole => $"{whole / 60} min {whole % 60} s",
        var whole => $"{whole / 3600} h {whole / 60 % 60} min",
    };

    /// <summary>Counts a training in, at the generation where it starts. Planning it again corrects the plan.</summary>
    public void Plan(string run, int generations, int generation = 0, string goal = ProgressState.UsualQuantity)
    {
        lock (gate)
        {
            runs[run] = (generation, generations, false);
            quantity = goal;
            if (marks.Count == 0) marks.AddLast(latest = new Mark(now(), 0, 0));
        }
    }

    /// <summary>One more generation, which took these events.</summary>
    public void Advance(string run, double newPower, long events)
    {
        lock (gate)
        {
            runs[run] = runs[run] with { Generation = runs[run].Generation + 1 };
            power = newPower;
            latest = new Mark(now(), latest.Generations + 1, latest.Events + events);
            if (latest.Time >= marks.Last!.Value.Time + 1) marks.AddLast(latest);
            while (marks.First!.Next?.Value.Time < latest.Time - Memory) marks.RemoveFirst();
        }
    }

    /// <summary>The training has finished or failed.</summary>
    public void End(string run)
    {
        lock (gate)
        {
            int generations = runs.GetValueOrDefault(run).Generations;
            runs[run] = (generations, generations, true);
        }
    }

    /// <summary>Null until a training is planned.</summary>
    public ProgressState? Read()
    {
        lock (gate)
        {
            if (marks.First?.Value is not { } first) return null;
            long done = runs.Values.Sum(run => (long)run.Generation), planned = runs.Values.Sum(run => (long)run.Generations);
            double seconds = latest.Time - first.Time;
            return new ProgressState(
                done, planned, power, seconds > 0 ? (latest.Events - first.Events) / seconds : 0,
                seconds * (planned - done) / (latest.Generations - first.Generations), runs.Values.Count(run => run.Done), runs.Count)
            {
                Quantity = quantity,
            };
        }
    }

    private readonly record struct Mark(double Time, long Generations, long Events);
}
