using Demon.Reports.Figures;
using Demon.Systems.Model;
using static Demon.Reports.Notation;

namespace Demon.Systems.Report;

/// <summary>Draws a cycle as a loop, and its heat and work.</summary>
internal sealed class CycleFigures(PotentialTask task, TrajectorySurvey survey)
{
    private readonly Snapshot[] snapshots = [.. survey.Snapshots];

    public IEnumerable<Figure> All(PotentialResult result) => survey.Shown.OfCycle is null ? [] : [Loop(result), Energies()];

    private Figure Loop(PotentialResult result)
    {
        int control = survey.Shown.Driving!.Value;
        string name = task.Controls[control].Name;
        Point[] loop = [.. snapshots.Select(snapshot => new Point(snapshot.Controls[control].Mean, snapshot.Response.Mean))];

        // A control changes at once, while the system stands still. So the loop first goes along the control, and then up or down.
        Point[] corners =
            [loop[0], .. loop.Zip(loop.Skip(1)).SelectMany(pair => new[] { pair.First with { X = pair.Second.X }, pair.Second })];
        string work = result.WorkDone is { } done ? $" One cycle gives {Number(-done, 3)} kT of work" : "";
        string heat = result.HeatIn is { } taken ? $", and takes in {Number(taken, 3)} kT of heat" : "";
        string caption = $"The mean of ∂U/∂{name} against {name}. For a schedule of that control alone, the area of the loop is the " +
            $"work, which a clockwise loop spends.{work}{heat}{(work == "" ? "" : ".")}";
        return new(
            "loop", "The cycle", caption, new(name), new($"mean of ∂U/∂{name} (kT)"),
            [new("the cycle", Mark.Line, Ink.Blue, corners), new("time 0", Mark.Dots, Ink.Vermilion, [loop[0]])]);
    }

    private Figure Energies()
    {
        Point[] Since(Func<Snapshot, double> value) => [.. snapshots.Select(own => new Point(own.Time, value(own) - value(snapshots[0])))];
        bool hasForces = task.Coordinates.Any(coordinate => coordinate.Force is not null || coordinate.IsSwitch);
        string heat = hasForces ? "heat and other forces" : "net heat";
        Series[] series =
        [
            new(heat, Mark.Line, Ink.Vermilion, Since(own => own.Energy.Mean - own.Work.Mean)),
            new("work done", Mark.Line, Ink.Blue, Since(own => own.Work.Mean)),
            new("change of energy", Mark.Dashed, Ink.Black, Since(own => own.Energy.Mean)),
        ];
        const string Caption = "The means since the cycle began. The heat is the change of energy less the work that the controls do.";
        return new("energies", "Heat and work", Caption, new($"time ({task.Damping.TimeUnit})"), new("energy (kT)"), series);
    }
}
