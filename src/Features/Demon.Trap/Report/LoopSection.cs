using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Reports.Figures;
using Demon.Reports.Pages;
using Demon.Trap.Analysis;

namespace Demon.Trap.Report;

/// <summary>The section of a report on the margins of the loop, and on the spectra that a laboratory can compare with its own.</summary>
internal static class LoopSection
{
    // The loop is drawn so far around the origin, and spectra from this share of the slowest motion's frequency on.
    private const double Reach = 2.5;
    private const double LowestShare = 0.005;

    /// <summary>Gives null if there is nothing to show.</summary>
    public static Section? Of(PowerExperiment experiment, PowerResult result)
    {
        bool hasLoop = experiment.Shape.IsLinear && experiment.Shape.Inputs.Any(input => input.IsReading);
        if (!hasLoop && result.Margins is null) return null;

        string stable = experiment.Shape.IsLinear
            ? "By the exact theory, the loop is stable within these margins as long as the trap stays within its travel."
            : "In short simulations, the protocol extracts power within these margins.";
        return new("Margins")
        {
            Paragraphs = result.Margins is null
                ? ["The loop is not stable at the stated gain and delay, so it has no margins."]
                : [$"{stable} Gain and delay are each varied alone. A drive that is not stated is tried at −1, 0 and 1."],
            Tables = result.Margins is { } margins
                ? [new(["Quantity", "Range"],
                    [["Gain", margins.GainText(NumberFormat.Typeset)], ["Delay", margins.DelayText(NumberFormat.Typeset)]])]
                : [],
            Figures = hasLoop ? [.. Figures(experiment, isStable: result.Margins is not null)] : [],
        };
    }

    private static IEnumerable<Figure> Figures(PowerExperiment experiment, bool isStable)
    {
        var response = new LoopResponse(experiment.Protocol);
        Curve[] curves =
            [.. Cases(experiment.Apparatus).Select((known, i) => new Curve(known.Label, Series.InkAt(i), response.On(known.At)))];
        double hertz = experiment.Scale.Frequency ?? 1;
        string unit = experiment.Scale.Frequency is null ? "f₀" : "Hz";
        var frequency = new Axis($"frequency ({unit})", Log: true);
        double lowest = LowestShare * Math.Min(Math.Min(1, experiment.Apparatus.Quality), Math.PI / experiment.Apparatus.Step);
        Series Against(Curve curve, Func<LoopPoint, double> value) => new(curve.Label, Mark.Line, curve.Ink,
            [.. curve.Points.Where(point => point.Frequency >= lowest).Select(point => new Point(hertz * point.Frequency, value(point)))]);

        yield return Nyquist(curves);
        yield return new("loop-gain", "Gain of the loop", "The size of L, up to half the rate of feedback.",
            frequency, new("|L|", Log: true), [.. curves.Select(curve => Against(curve, point => point.Loop.Magnitude))]);

        (double size, string name) = UnitOf(response.Sensors[0], experiment.Scale);
        double density = size * size / hertz;
        IEnumerable<Series> closed = curves.Where(_ => isStable)
            .Select(curve => Against(curve, point => density * point.WithFeedback) with { Label = $"with feedback, {curve.Label}" });
        Series open = Against(curves[0] with { Label = "without feedback", Ink = Ink.Grey }, point => density * point.WithoutFeedback);
        yield return new("spectrum", "Spectrum of the reading",
            "What the detector should show, with its noise, by the exact theory with unlimited travel. Inside the loop a reading can " +
            "fall below the noise, so it is no thermometer.",
            frequency, new($"spectral density ({name}²/{unit})", Log: true), [open, .. closed]);
    }

    private static Figure Nyquist(Curve[] curves)
    {
        static Series Path(Curve curve) =>
            new(curve.Label, Mark.Line, curve.Ink, [.. curve.Points.Select(point => new Point(point.Loop.Real, point.Loop.Imaginary))]);
        return new("loop", "The loop",
            "Nyquist's plot of the loop's transfer function L, near the origin. The nearer it comes to −1, the thinner is the margin.",
            new("real part of L", Min: -Reach, Max: Reach), new("imaginary part of L", Min: -Reach, Max: Reach),
            [.. curves.Select(Path), new("edge of stability", Mark.Dots, Ink.Black, [new(-1, 0)])]);
    }

    /// <summary>The stated apparatus, or else the two ends of the drives that it leaves open.</summary>
    private static IEnumerable<(string Label, Apparatus At)> Cases(Apparatus apparatus)
    {
        Apparatus Driven(double drive) =>
            apparatus with { Modes = new ModeList([.. apparatus.Modes.Items.Select(mode => mode with { Drive = mode.Drive ?? drive })]) };
        return Driven(1) == apparatus ? [("as stated", apparatus)] : [("drive 1", Driven(1)), ("drive −1", Driven(-1))];
    }

    private static (double Size, string Name) UnitOf(Sensor sensor, SiScale scale)
    {
        if (sensor == Sensor.Position) return scale.Sigma is { } sigma ? (sigma * 1e9, "nm") : (1, "σ");
        return scale.ThermalVelocity is { } velocity ? (velocity * 1e6, "(µm/s)") : (1, "(σω₀)");
    }

    private sealed record Curve(string Label, Ink Ink, LoopPoint[] Points);
}
