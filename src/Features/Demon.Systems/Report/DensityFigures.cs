using Demon.Reports.Figures;
using Demon.Systems.Model;

namespace Demon.Systems.Report;

/// <summary>Draws where the trajectories are, as maps of colour.</summary>
internal sealed class DensityFigures(PotentialTask task, TrajectorySurvey survey)
{
    private const int Bins = 60;

    private readonly ShownValues shown = survey.Shown;
    private readonly Snapshot[] snapshots = [.. survey.Snapshots.Where(snapshot => snapshot.Time <= task.Duration * (1 + 1e-9))];

    /// <summary>Gives the density of each place against time, for a task with a duration.</summary>
    public IEnumerable<Figure> AgainstTime() => Enumerable.Range(0, task.Kind.HasDuration ? shown.Labels.Length : 0)
        .Where(place => !shown.IsSwitch[place] && snapshots[^1].Places[place].Count > 0)
        .Select(AgainstTime);

    /// <summary>Gives the plane of the two places, if there are two.</summary>
    public IEnumerable<Figure> Plane()
    {
        if (shown.Labels.Length < 2 || shown.IsSwitch[1] || snapshots[^1].Places[0].Count == 0) yield break;
        bool timed = task.Kind.HasDeadline;
        List<float> Values(int place) =>
            timed ? snapshots[^1].Places[place] : [.. snapshots.SelectMany(snapshot => snapshot.Places[place])];
        ((double From, double To) x, (double From, double To) y) = (RangeOf(0), RangeOf(1));
        Point[] path = [.. snapshots.Select(snapshot => new Point(snapshot.Places[0].Average(), snapshot.Places[1].Average()))];
        bool hasPath = task.Kind.HasDuration && shown.Periods.All(period => period is null);
        string caption = (timed ? "The density at the deadline." : "The density in the steady state.") +
            (hasPath ? " The line is the path of the mean through the duration." : "");
        yield return new(
            "plane", $"The plane of {shown.Labels[0]} and {shown.Labels[1]}", caption, new(shown.AxisOf(0), Min: x.From, Max: x.To),
            new(shown.AxisOf(1), Min: y.From, Max: y.To), hasPath ? [new("mean", Mark.Line, Ink.Vermilion, path)] : [])
        {
            Map = new("probability density (1/σ²)", Histograms.Density(Values(0), Values(1), x, y, Bins)),
        };
    }

    // Every tenth snapshot shows the range well enough, and sorting all would take long.
    private (double From, double To) RangeOf(int place) =>
        Histograms.RangeOf(snapshots.Where((_, i) =>
            i % 10 == 0).Append(snapshots[^1]).Select(own => own.Places[place]), shown.Periods[place]);

    private Figure AgainstTime(int place)
    {
        (double From, double To) range = RangeOf(place);
        double[,] cells = new double[snapshots.Length - 1, Bins];
        foreach ((int column, Snapshot snapshot) in snapshots.Skip(1).Index())
        {
            foreach ((int row, Point point) in Histograms.Density(snapshot.Places[place], range, Bins).Index())
                cells[column, row] = point.Y;
        }

        List<Series> series = [];
        if (shown.Anchors[place] is { } anchor)
        {
            Point[] path =
                [.. survey.Moments.Skip(1).Select(moment => new Point(moment.Time - task.Step / 2, moment.Controls[anchor].Mean))];
            series.Add(new(task.Controls[anchor].Name, Mark.Line, Ink.Vermilion, path));
        }

        string caption = $"The distribution of {shown.Labels[place]} at each time, under the controls shown" +
            (series.Count > 0 ? $", of which {series[0].Label} is drawn over it." : ".");
        return new(
            place == 0 ? "density" : "density-2", $"The density of {shown.Labels[place]}", caption,
            new($"time ({task.Damping.TimeUnit})", Min: 0, Max: task.Duration), new(shown.AxisOf(place), Min: range.From, Max: range.To),
            series)
        {
            Map = new("probability density (1/σ)", cells),
        };
    }
}
