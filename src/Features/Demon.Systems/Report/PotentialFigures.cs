using Demon.Reports.Figures;
using Demon.Systems.Model;
using Demon.Systems.Starts;
using static Demon.Reports.Notation;

namespace Demon.Systems.Report;

internal sealed class PotentialFigures(PotentialExperiment experiment, TrajectorySurvey survey)
{
    // The potential and the particles are drawn at the start and at so many later times.
    private const int LaterTimes = 4;

    private readonly PotentialTask task = experiment.Task;
    private readonly bool timed = experiment.Task.Kind.HasDuration;
    private readonly ShownValues shown = survey.Shown;

    /// <summary>A page has two figures in a row, so the first density stands under the controls.</summary>
    public IEnumerable<Figure> All(PotentialResult result)
    {
        var densities = new DensityFigures(task, survey);
        bool hasOnePotential = task is { Coordinates.Count: 1, Energy: not null } && shown.Labels[0] == task.Coordinates[0].Name;
        Figure[] all =
        [
            Controls(), Work(result), .. densities.AgainstTime(), .. densities.Plane(), .. new CycleFigures(task, survey).All(result),
            .. hasOnePotential ? [Potentials()] : Array.Empty<Figure>(), Positions(), Motion(),
        ];
        return all.Where(figure => !figure.IsEmpty);
    }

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
            (_, true) => "The mean over trajectories, and dashed one standard deviation to either side.",
            _ when !task.Kind.HasDeadline => "The schedule of one cycle.",
            _ => "The schedule, with the start values before time 0 and the end values after the deadline.",
        };
        return new("controls", "The controls", caption, TimeAxis(), new("value"), series);
    }

    private Figure Motion()
    {
        bool alone = shown.Labels.Length == 1;
        Series Path(string label, int place) =>
            new(label, Mark.Line, Series.InkAt(place), [.. survey.Moments.Select(moment => new Point(moment.Time, moment.Places[place]))])
            {
                InLegend = !alone,
            };
        string caption = "The position of one particle" + (timed ? ", through the duration." : ", under the controls shown.");
        return new(
            "motion", "One trajectory", caption, TimeAxis(), new(alone ? shown.AxisOf(0) : "position (σ)"), [.. shown.Labels.Select(Path)]);
    }

    private Figure Potentials()
    {
        (double from, double to) = RangeOfPositions();
        var potential = new Potential(new Equations(task));
        double top = 0;
        List<Series> series = [];
        foreach ((int index, Snapshot snapshot) in FewSnapshots().Index().Where(entry => entry.Item.Places[0].Count > 0))
        {
            double[] controls = snapshot.MeanControls;
            double Energy(double x) => potential.Energy(x, controls);
            Series curve = Series.Curve(Label(snapshot), MarkOf(snapshot), Series.InkAt(index), from, to, Energy);
            double least = curve.Points.Select(point => point.Y).Where(double.IsFinite).DefaultIfEmpty(0).Min();
            series.Add(curve with { Points = [.. curve.Points.Select(point => point with { Y = point.Y - least })] });

            // The panel is high enough for every potential where its particles are.
            (double left, double right) = Histograms.RangeOf([snapshot.Places[0]], shown.Periods[0]);
            top = new[] { top, Energy(left) - least, Energy(right) - least }.Where(double.IsFinite).Max();
        }

        string caption = "Each curve is shifted so that its lowest point in the panel is 0." +
            (experiment.Shape.HasFeedback ? " The controls are at their means over trajectories." : "");
        Axis energy = new("U (kT)", Max: top > 0 ? 1.1 * top : null);
        return new("potentials", "The potential", caption, new(shown.AxisOf(0), Min: from, Max: to), energy, series);
    }

    private Figure Positions()
    {
        (double from, double to) = RangeOfPositions();
        List<Series> series = [.. FewSnapshots().Select((snapshot, index) => new Series(
            Label(snapshot), MarkOf(snapshot), Series.InkAt(index), Histograms.Density(snapshot.Places[0], (from, to))))];
        string caption = timed ? "The distribution of the particles at a few times." : "The distribution of the particles.";
        if (!timed && !shown.Drifts && experiment.System.Start is QuadratureStart known)
        {
            double[] start = task.StartValues();
            double Boltzmann(double x) => Math.Exp(known.Equilibrium.FreeEnergy - known.Potential.Energy(x, start) / known.Temperature);
            series.Add(Series.Curve("equilibrium", Mark.Dashed, Ink.Black, from, to, Boltzmann));
            caption = "The distribution of the particles, beside the equilibrium with the controls at their start.";
        }

        return new(
            "positions", "The particles", caption, new(shown.AxisOf(0), Min: from, Max: to), new("probability density (1/σ)", Min: 0),
            series);
    }

    private Figure Work(PotentialResult result)
    {
        Point[] density = survey.Work.Any(work => work != 0) ? Histograms.Density(survey.Work, Histograms.RangeOf([survey.Work])) : [];
        double peak = density.Select(point => point.Y).DefaultIfEmpty(0).Max();
        List<Series> series = [new("simulated", timed ? Mark.Line : Mark.Dots, Ink.Blue, density)];
        void Upright(string label, Ink ink, double? work)
        {
            if (work is { } at && density.Length > 0) series.Add(new(label, Mark.Dashed, ink, [new(at, 0), new(at, peak)]));
        }

        Upright("mean", Ink.Vermilion, result.WorkDone);
        Upright("change in free energy", Ink.Black, result.FreeEnergyChange);
        string bound = result.FreeEnergyChange is null ? "" : " Without feedback its mean cannot lie below the change in free energy.";
        string caption = timed
            ? $"The work done on the particle in one {(task.Kind.HasDeadline ? "trajectory" : "cycle")}.{bound}"
            : "The work done on the particle at one event. It is negative where energy is extracted.";

        // At most events of a steady task the controls hardly move, and that peak would hide all else.
        Axis axis = new("probability density (1/kT)", Log: !timed, Min: timed ? 0 : null);
        return new("work", "The distribution of work", caption, new("work done (kT)"), axis, series);
    }

    private Axis TimeAxis() => new($"time ({task.Damping.TimeUnit})");

    private (double From, double To) RangeOfPositions() =>
        Histograms.RangeOf(FewSnapshots().Select(own => own.Places[0]), shown.Periods[0]);

    private IEnumerable<Snapshot> FewSnapshots()
    {
        Snapshot[] onTheWay = [.. survey.Snapshots.Where(snapshot => !IsAfterRest(snapshot))];
        IEnumerable<int> places = Enumerable.Range(0, LaterTimes + 1).Select(i => i * (onTheWay.Length - 1) / LaterTimes).Distinct();
        return [.. places.Select(place => onTheWay[place]), .. survey.Snapshots.Where(IsAfterRest)];
    }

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
        if (!task.Kind.HasDeadline) return [.. points, points[^1] with { X = task.Duration }];
        double margin = 0.04 * task.Duration;
        return [new(-margin, control.Start), .. points, new(task.Duration, control.End), new(task.Duration + margin, control.End)];
    }
}
