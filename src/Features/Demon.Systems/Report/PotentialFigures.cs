using Demon.Reports.Figures;
using Demon.Systems.Kernel;
using Demon.Systems.Model;
using static Demon.Reports.Notation;

namespace Demon.Systems.Report;

internal sealed class PotentialFigures(PotentialExperiment experiment, TrajectorySurvey survey)
{
    private const int Bins = 120;

    // A distribution's range may leave out this share of values on each side.
    private const double Tail = 2e-4;

    private readonly PotentialTask task = experiment.Task;
    private readonly bool timed = experiment.Task.Kind.HasDeadline;

    public IEnumerable<Figure> All(PotentialResult result) =>
        new[] { Controls(), Work(result), Potentials(), Positions(), Motion() }.Where(figure => !figure.IsEmpty);

    public Figure Controls()
    {
        bool varies = timed && experiment.Shape.HasFeedback;
        List<Series> series = [];
        foreach ((int index, Control control) in task.Controls.Index().Where(entry => !entry.Item.IsFixed))
        {
            Ink ink = Series.InkAt(index);
            if (!varies)
            {
                series.Add(new(control.Name, Mark.Steps, ink, Steps(control, moment => moment.Example[index])));
                continue;
            }

            Point[] Band(int side) => [.. survey.Moments.Skip(1).Select(moment => new Point(
                moment.Time - task.Step / 2, moment.Controls[index].Mean + side * moment.Controls[index].StandardDeviation))];
            series.Add(new(control.Name, Mark.Steps, ink, Steps(control, moment => moment.Controls[index].Mean)));
            series.Add(new($"{control.Name} + std", Mark.Dashed, ink, Band(1)) { InLegend = false });
            series.Add(new($"{control.Name} − std", Mark.Dashed, ink, Band(-1)) { InLegend = false });
        }

        string caption = (timed, varies) switch
        {
            (false, _) => "The controls of one trajectory in the steady state.",
            (_, true) => "The mean over trajectories, and dashed one standard deviation to either side. Start and end values lie outside.",
            _ => "The schedule, with the start values before time 0 and the end values after the deadline.",
        };
        return new("controls", "The controls", caption, TimeAxis(), new("value"), series);
    }

    private Figure Motion()
    {
        Point[] path = [.. survey.Moments.Select(moment => new Point(moment.Time, moment.Position))];
        string caption = "The position of one particle" + (timed ? ", up to the deadline." : ", under the controls shown.");
        Series series = new("x", Mark.Line, Ink.Blue, path) { InLegend = false };
        return new("motion", "One trajectory", caption, TimeAxis(), new("x (σ)"), [series]);
    }

    private Figure Potentials()
    {
        (double from, double to) = RangeOf(survey.Snapshots.Select(snapshot => snapshot.Positions));
        double top = 0;
        List<Series> series = [];
        foreach ((int index, Snapshot snapshot) in survey.Snapshots.Index().Where(entry => entry.Item.Positions.Count > 0))
        {
            double[] controls = snapshot.MeanControls;
            double Energy(double x) => experiment.Potential.Function.Energy(x, controls);
            Series curve = Series.Curve(Label(snapshot), MarkOf(snapshot), Series.InkAt(index), from, to, Energy);
            double least = curve.Points.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty(0).Min();
            series.Add(curve with { Points = [.. curve.Points.Select(point => point with { Y = point.Y - least })] });

            // The panel is high enough for every potential where its particles are.
            (double left, double right) = RangeOf([snapshot.Positions]);
            top = new[] { top, Energy(left) - least, Energy(right) - least }.Where(double.IsFinite).Max();
        }

        string caption = "Each curve is shifted so that its lowest point in the panel is 0." +
            (experiment.Shape.HasFeedback ? " The controls are at their means over trajectories." : "");
        return new("potentials", "The potential", caption, new("x (σ)", Min: from, Max: to), new("U (kT)", Max: top > 0 ? 1.1 * top : null),
            series);
    }

    private Figure Positions()
    {
        (double from, double to) = RangeOf(survey.Snapshots.Select(snapshot => snapshot.Positions));
        List<Series> series = [.. survey.Snapshots.Select((snapshot, index) => new Series(
            Label(snapshot), MarkOf(snapshot), Series.InkAt(index), Density(snapshot.Positions, from, to)))];
        string caption = "The distribution of the particles, at the same times and in the same colours as the potential.";
        if (!timed)
        {
            double[] start = task.StartValues();
            double Boltzmann(double x) => Math.Exp(experiment.Potential.Start.FreeEnergy - experiment.Potential.Function.Energy(x, start));
            series.Add(Series.Curve("equilibrium", Mark.Dashed, Ink.Black, from, to, Boltzmann));
            caption = "The distribution of the particles, beside the equilibrium with the controls at their start.";
        }

        return new(
            "positions", "The particles", caption, new("x (σ)", Min: from, Max: to), new("probability density (1/σ)", Min: 0), series);
    }

    private Figure Work(PotentialResult result)
    {
        (double from, double to) = RangeOf([survey.Work]);
        Point[] density = Density(survey.Work, from, to);
        double peak = density.Select(point => point.Y).DefaultIfEmpty(0).Max();
        List<Series> series = [new("simulated", timed ? Mark.Line : Mark.Dots, Ink.Blue, density)];
        void Upright(string label, Ink ink, double? work)
        {
            if (work is { } at) series.Add(new(label, Mark.Dashed, ink, [new(at, 0), new(at, peak)]));
        }

        Upright("mean", Ink.Vermilion, result.WorkDone);
        Upright("change in free energy", Ink.Black, result.FreeEnergyChange);
        string caption = timed
            ? "The work done on the particle in one trajectory. Without feedback its mean cannot lie below the change in free energy."
            : "The work done on the particle at one event. It is negative where energy is extracted.";

        // At most events of a steady task the controls hardly move, and that peak would hide all else.
        Axis axis = new("probability density (1/kT)", Log: !timed, Min: timed ? 0 : null);
        return new("work", "The distribution of work", caption, new("work done (kT)"), axis, series);
    }

    private Axis TimeAxis() => new($"time ({task.Integrator.TimeUnit})");

    private string Label(Snapshot snapshot)
    {
        if (!timed) return "steady state";
        return IsAfterRest(snapshot) ? "after the rest" : $"t = {Number(snapshot.Time, 3)}";
    }

    /// <summary>The potential after the rest is often that of the start, which must show through.</summary>
    private Mark MarkOf(Snapshot snapshot) => IsAfterRest(snapshot) ? Mark.Dashed : Mark.Line;

    private bool IsAfterRest(Snapshot snapshot) => task.Rest > 0 && snapshot.Time == task.Duration + task.Rest;

    /// <summary>A value holds from the moment before its own.</summary>
    private List<Point> Steps(Control control, Func<ControlMoment, double> value)
    {
        List<Point> points = [.. survey.Moments.Zip(survey.Moments.Skip(1), (before, moment) => new Point(before.Time, value(moment)))];
        if (!timed) return points;
        double margin = 0.04 * task.Duration;
        return [new(-margin, control.Start), .. points, new(task.Duration, control.End), new(task.Duration + margin, control.End)];
    }

    private static (double From, double To) RangeOf(IEnumerable<List<float>> samples)
    {
        float[][] sorted = [.. samples.Where(sample => sample.Count > 0).Select(sample => sample.Order().ToArray())];
        if (sorted.Length == 0) return (-1, 1);
        double from = sorted.Min(sample => sample[(int)(Tail * sample.Length)]);
        double to = sorted.Max(sample => sample[^(1 + (int)(Tail * sample.Length))]);
        double room = to > from ? 0.05 * (to - from) : 1;
        return (from - room, to + room);
    }

    private static Point[] Density(List<float> values, double from, double to)
    {
        if (values.Count == 0) return [];
        double width = (to - from) / Bins;
        int[] counts = new int[Bins];
        foreach (float value in values.Where(value => value >= from && value < to))
            counts[Math.Min(Bins - 1, (int)((value - from) / width))]++;
        return [.. counts.Select((count, bin) => new Point(from + (bin + 0.5) * width, count / width / values.Count))];
    }
}
