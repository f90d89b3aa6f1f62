using System.Diagnostics;
using Demon.Reports;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Trap.Analysis;

namespace Demon.Trap.Report;

/// <summary>The section of a report on how the power falls when the apparatus is not the one that the protocol was made for.</summary>
internal static class SensitivitySection
{
    public static Section Of(PowerExperiment experiment, IEnumerable<Sensitivity> curves) => new("If the apparatus differs")
    {
        Paragraphs = ["Each figure changes one property of the apparatus and keeps the protocol as it is. The ceiling shows the most " +
            "that a protocol made for the changed apparatus could extract."],
        Figures = [.. curves.Where(curve => curve.Departures.Any(d => d.Power is not null)).Select(curve => Of(curve, experiment))],
    };

    private static Figure Of(Sensitivity curve, PowerExperiment experiment)
    {
        Wording words = WordingOf(curve, experiment);
        Point[] power = [.. curve.Departures.Select(d => d.Power?.At(d.Setting)).OfType<Point>()];
        double top = Math.Max(curve.Departures.Max(d => d.Ceiling), power.Select(p => p.Y).DefaultIfEmpty(0).Max());
        bool plunges = power.Any(p => p.Y < -top / 2) && power.Any(p => p.Y > 0);

        string own = curve.Own == 0 ? $"no {words.Quantity}" : $"a {words.Quantity} of {words.Own}";
        string caption = $"This apparatus has {own}.";
        if (words.UnitInSi is not null) caption += $" {words.UnitName} is {words.UnitInSi}.";
        if (plunges) caption += " A negative power means that the demon heats the oscillator. The lowest values lie below the panel.";
        string name = "power-" + words.Quantity.Replace(' ', '-');
        return new(name, $"Power against {words.Quantity}", caption, new($"{words.Quantity} ({words.AxisUnit})"),
            new(Labels.Power, Min: plunges ? -top / 2 : null),
        [
            new("ceiling", Mark.Dashed, Ink.Black, [.. curve.Departures.Select(d => new Point(d.Setting, d.Ceiling))]),
            new("this protocol", Mark.JoinedDots, Ink.Blue, power),
            new("this apparatus", Mark.Dots, Ink.Orange, [.. power.Where(point => point.X == curve.Own)]),
            new("no steady state", Mark.Rings, Ink.Vermilion,
                [.. curve.Departures.Where(d => d.Power is null).Select(d => new Point(d.Setting, 0))]),
        ]);
    }

    private static Wording WordingOf(Sensitivity curve, PowerExperiment experiment)
    {
        var si = new SiUnits(experiment);
        string own = Notation.Number(curve.Own);
        string intervals = curve.Own == 1 ? "1 interval" : $"{own} intervals";
        return curve.Knob switch
        {
            Knob.Delay => new("delay", "intervals", intervals, "One interval", si.Time(experiment.Apparatus.Step)),
            Knob.PositionNoise => new("position noise", "σ", $"{own} σ", "The unit σ", si.Length(1)),
            Knob.VelocityNoise => new("velocity noise", "σω₀", $"{own} σω₀", "The unit σω₀", si.Velocity(1)),
            Knob.Gain => new("gain", "factor on every reading", own, "", UnitInSi: null),
            _ => throw new UnreachableException(),
        };
    }

    private sealed record Wording(string Quantity, string AxisUnit, string Own, string UnitName, string? UnitInSi);
}
