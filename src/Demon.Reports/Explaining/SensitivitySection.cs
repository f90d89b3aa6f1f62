using Demon.Experiments.Power;
using Demon.Physics.Analysis;
using Demon.Reports.Figures;
using Demon.Reports.Pages;

namespace Demon.Reports.Explaining;

/// <summary>The section of a report on how the power falls when the apparatus is not the one that the protocol was made for.</summary>
internal static class SensitivitySection
{
    public static Section Of(PowerExperiment experiment, IEnumerable<Sensitivity> curves) => new("If the apparatus differs")
    {
        Paragraphs = ["The same protocol, not retrained, with one property changed at a time. The ceiling is the most that any protocol " +
            "made for the changed apparatus could extract."],
        Figures = [.. curves.Where(curve => curve.Departures.Any(d => d.Power is not null)).Select(curve => Of(curve, experiment))],
    };

    private static Figure Of(Sensitivity curve, PowerExperiment experiment)
    {
        var si = new SiUnits(experiment);
        (string name, string quantity, string unit, string? size) = curve.Knob switch
        {
            Knob.Delay =>
                ("delay", "delay", "intervals", si.Time(experiment.Apparatus.Step) is { } time ? $"One interval is {time}." : null),
            Knob.PositionNoise => ("position-noise", "position noise", "σ", si.Length(1) is { } length ? $"σ is {length}." : null),
            Knob.VelocityNoise => ("velocity-noise", "velocity noise", "σω₀", si.Velocity(1) is { } speed ? $"σω₀ is {speed}." : null),
            _ => ("gain", "gain", "factor on every reading", null),
        };
        Point[] power = [.. curve.Departures.Select(d => d.Power?.At(d.Setting)).OfType<Point>()];
        double top = Math.Max(curve.Departures.Max(d => d.Ceiling), power.Select(p => p.Y).DefaultIfEmpty(0).Max());
        bool plunges = power.Any(p => p.Y < -top / 2) && power.Any(p => p.Y > 0);
        string caption = string.Join(' ', new[]
        {
            $"The apparatus of this report is at {Notation.Number(curve.Own)}.", size,
            plunges ? "Below zero the demon heats the oscillator; the curve goes on under the panel." : null,
        }.OfType<string>());
        return new($"power-{name}", $"Power against {quantity}", caption, new($"{quantity} ({unit})"),
            new(Labels.Power, Min: plunges ? -top / 2 : null),
        [
            new("ceiling", Mark.Dashed, Ink.Black, [.. curve.Departures.Select(d => new Point(d.Setting, d.Ceiling))]),
            new("this protocol", Mark.JoinedDots, Ink.Blue, power),
            new("this apparatus", Mark.Dots, Ink.Orange, [.. power.Where(point => point.X == curve.Own)]),
            new("no steady state", Mark.Rings, Ink.Vermilion,
                [.. curve.Departures.Where(d => d.Power is null).Select(d => new Point(d.Setting, 0))]),
        ]);
    }
}
