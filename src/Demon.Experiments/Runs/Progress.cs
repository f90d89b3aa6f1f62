using System.Diagnostics;

namespace Demon.Experiments.Runs;

/// <summary>How far a command's trainings have come, all together.</summary>
/// <param name="Generation">Generations completed, those of a budget's starts apart.</param>
/// <param name="Generations">Generations planned.</param>
/// <param name="Power">Of the training that reported last; NaN if there is none.</param>
/// <param name="EventsPerSecond">Of late.</param>
/// <param name="SecondsLeft">Until the search ends, at the pace of late; NaN if that is unknown.</param>
/// <param name="RunsDone">Trainings that have ended.</param>
/// <param name="Runs">Trainings planned.</param>
internal sealed record ProgressState(
    long Generation, long Generations, double Power, double EventsPerSecond, double SecondsLeft, int RunsDone, int Runs)
{
    public const string UsualQuantity = "power";

    public static ProgressState Unknown { get; } = new(0, 0, double.NaN, 0, double.NaN, 0, 0);

    /// <summary>What <see cref="Power"/> is a value of: the name of the experiment's goal.</summary>
    public string Quantity { get; init; } = UsualQuantity;

    /// <summary>What the search optimises, where that is more than <see cref="Power"/>.</summary>
    public double? Objective { get; init; }

    /// <summary>The budgets of all trainings, in events; null if they have none, or spend a time.</summary>
    public long? Budget { get; init; }

    /// <summary>Events that the trainings have spent, where they have a budget; otherwise those of this command.</summary>
    public long Events { get; init; }

    /// <summary>The starts that unfinished budgets have begun. While there are any, <see cref="Power"/> is the best so far.</summary>
    public int Starts { get; init; }

    /// <summary>From 0 to 1, by the time, the budget or the generations.</summary>
    public double ShareDone { get; init; }
}

/// <summary>Collects what trainings report, from any thread, for a display to read at its own pace.</summary>
internal sealed class Progress(Func<double>? clock = null)
{
    /// <summary>Seconds over which the pace is taken: generations slow down as their trajectories lengthen.</summary>
    private const double Memory = 10;

    private readonly Func<double> now = clock ?? (() => Stopwatch.GetElapsedTime(0).TotalSeconds);
    private readonly Lock gate = new();
    private readonly Dictionary<string, RunState> runs = [];
    private readonly LinkedList<Mark> marks = [];
    private Mark latest;
    private (double Start, double Seconds)? time;
    private double power = double.NaN;
    private double? objective;
    private string quantity = ProgressState.UsualQuantity;

    public static string Duration(double seconds) => (long)Math.Ceiling(seconds) switch
    {
        < 60 and var whole => $"{whole} s",
        < 3600 and var whole => $"{whole / 60} min {whole % 60} s",
        var whole => $"{whole / 3600} h {whole / 60 % 60} min",
    };

    /// <summary>Counts a training in, at the generation or the start where it is. Planning it again corrects the plan.</summary>
    public void Plan(string run, int generations, int generation = 0, string goal = ProgressState.UsualQuantity, int starts = 0)
    {
        lock (gate)
        {
            runs[run] = new RunState(generation, generations, Starts: starts);
            quantity = goal;
            if (marks.Count == 0) marks.AddLast(latest = new Mark(now(), 0, 0));
        }
    }

    /// <summary>Gives a planned training its budget, if it has one, and what it had spent before.</summary>
    public void PlanBudget(string run, long? budget, long spent = 0)
    {
        lock (gate) runs[run] = runs[run] with { Budget = budget, Events = spent };
    }

    /// <summary>The trainings go on for this long from now.</summary>
    public void PlanTime(double seconds)
    {
        lock (gate) time = (now(), seconds);
    }

    /// <summary>
    /// One more generation, which took these events: of the ordinary search, or of a budget that has begun so many starts.
    /// </summary>
    public void Advance(string run, double newPower, long events, int starts = 0, double? newObjective = null)
    {
        lock (gate)
        {
            RunState before = runs[run];
            int generation = starts == 0 ? before.Generation + 1 : before.Generation;
            runs[run] = before with { Generation = generation, Events = before.Events + events, Starts = starts, Value = newPower };
            power = newPower;
            objective = newObjective is { } value && double.IsFinite(value) ? value : null;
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
            RunState before = runs.GetValueOrDefault(run);
            long events = Math.Max(before.Events, before.Budget ?? 0);
            runs[run] = before with { Generation = before.Generations, Events = events, Starts = 0, Done = true };
        }
    }

    /// <summary>Null until a training is planned.</summary>
    public ProgressState? Read()
    {
        lock (gate)
        {
            if (marks.First?.Value is not { } first) return null;
            long done = runs.Values.Sum(run => (long)run.Generation);
            long planned = runs.Values.Sum(run => (long)run.Generations);
            long events = runs.Values.Sum(run => run.Events);
            long? budget = runs.Values.All(run => run.Budget is not null) ? (long)runs.Values.Sum(run => (double)run.Budget!) : null;
            double seconds = latest.Time - first.Time;
            double eventsPerSecond = seconds > 0 ? (latest.Events - first.Events) / seconds : 0;

            double share = (double)done / planned;
            double secondsLeft = seconds * (planned - done) / (latest.Generations - first.Generations);
            if (time is var (start, length))
            {
                share = Math.Min(1, (now() - start) / length);
                secondsLeft = (1 - share) * length;
            }
            else if (budget is { } all)
            {
                share = Math.Min(1, (double)events / all);
                secondsLeft = eventsPerSecond > 0 ? (1 - share) * all / eventsPerSecond : double.NaN;
            }

            return new ProgressState(done, planned, power, eventsPerSecond, secondsLeft, runs.Values.Count(run => run.Done), runs.Count)
            {
                Quantity = quantity,
                Objective = objective,
                Budget = budget,
                Events = events,
                Starts = runs.Values.Sum(run => run.Starts),
                ShareDone = share,
            };
        }
    }

    /// <summary>The trainings that have reported a generation and have not ended.</summary>
    public TrainingRow[] ReadTrainings()
    {
        static TrainingRow Row(string folder, RunState run) => new(Path.GetFileName(folder), run.Generation, run.Events, run.Value!.Value);
        lock (gate) return [.. runs.Where(run => run.Value is { Value: not null, Done: false }).Select(run => Row(run.Key, run.Value))];
    }

    private readonly record struct Mark(double Time, long Generations, long Events);

    private readonly record struct RunState(
        int Generation, int Generations, long? Budget = null, long Events = 0, int Starts = 0, bool Done = false, double? Value = null);
}
