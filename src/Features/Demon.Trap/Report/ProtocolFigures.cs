using Demon.Physics;
using Demon.Physics.Protocols;
using Demon.Reports.Figures;
using Demon.Trap.Analysis;
using Demon.Trap.Kinds;
using MathNet.Numerics.Statistics;
using static Demon.Reports.Notation;

namespace Demon.Trap.Report;

/// <summary>What the protocol does: its rule, and the motion that follows.</summary>
internal static class ProtocolFigures
{
    private const string Name = "protocol";
    private const string Title = "The protocol";

    public static Figure Rule(Explanation explanation)
    {
        ProtocolShape shape = explanation.Protocol.Shape;
        if (shape is { IsLinear: true, StateCount: > 0 }) return Memory(explanation.Protocol);
        if (ProtocolKindTable.Of(shape).HasTwoTraps) return Branches(explanation);
        return shape.Inputs.Count == 1 ? Curve(explanation) : Map(explanation);
    }

    public static Figure Motion(Trace trace) => new(
        "trace", "Oscillator and trap", "One trajectory. The position is sampled at feedback events; between them the trap stands still.",
        new("time (1/ω₀)"), new("position (σ)"),
        [
            new("trap x₀", Mark.Steps, Ink.Orange, [.. trace.Events.Select(e => new Point(e.Time, e.Trap))]),
            new("oscillator x", Mark.Line, Ink.Blue, [.. trace.Events.Select(e => new Point(e.Time, e.X))]),
        ]);

    private static Figure Curve(Explanation explanation)
    {
        double[] readings = explanation.Decisions.Readings[0];
        (double from, double to) = (readings.Min(), readings.Max());
        List<Series> series = [Series.Curve("protocol", Mark.Line, Ink.Blue, from, to, u => Move(explanation, u))];
        if (explanation.Fit is { } fit)
        {
            series.Add(Series.Curve(
                $"linear fit, α₀ = {Number(fit.Gain.Value, 3)}", Mark.Dashed, Ink.Black, from, to, v => fit.Offset - fit.Gain.Value * v));
            if (!fit.Tanh.IsLinear)
                series.Add(Series.Curve("tanh fit", Mark.Dashed, Ink.Orange, from, to, v => fit.Offset + fit.Tanh.Trap(v)));
        }

        string caption = $"Where the trap goes for each reading that occurred. Of those readings, 98% lay between " +
            $"{Number(readings.Quantile(0.01), 3)} and {Number(readings.Quantile(0.99), 3)}.";
        return new(Name, Title, caption, new("reading " + Labels.Of(explanation.Protocol.Shape.Inputs[0])), new(Labels.NewTrap), series);
    }

    private static Figure Memory(Protocol protocol)
    {
        Ink[] inks = [Ink.Blue, Ink.Vermilion, Ink.Grey];
        double[][] responses = ImpulseResponse.Of(protocol);
        Series Weights(Input input, int index) => new(
            input.ToString(), responses[index].Length > 60 ? Mark.Line : Mark.JoinedDots, inks[(int)input.Sensor],
            [.. responses[index].Select((weight, age) => new Point(age, weight))]);
        return new(Name, Title,
            "The new trap is a weighted sum of all past readings and of the trap's earlier positions, cut off at any limit of travel.",
            new("age of the input (intervals)"), new("weight in the new trap"), [.. protocol.Shape.Inputs.Select(Weights)]);
    }

    private static Figure Branches(Explanation explanation)
    {
        double[] x = explanation.Decisions.Readings[0];
        double location = Math.Abs(explanation.Decisions.Traps[0]);
        Series From(double trap, Mark mark, Ink ink) =>
            Series.Curve($"trap at {Number(trap, 3)}", mark, ink, x.Min(), x.Max(), u => Move(explanation, u, trap));
        return new(Name, Title, "Where the trap goes for each reading that occurred, from each of its two positions.",
            new("reading " + Labels.Of(Input.X)), new(Labels.NewTrap),
                [From(-location, Mark.Line, Ink.Blue), From(location, Mark.Dashed, Ink.Vermilion)]);
    }

    private static Figure Map(Explanation explanation)
    {
        const int Cells = 56;
        IReadOnlyList<Input> inputs = explanation.Protocol.Shape.Inputs;
        double[] across = explanation.Decisions.Readings[0];
        double[] up = explanation.Decisions.Readings[1];
        double[] traps = explanation.Decisions.Traps;
        string upLabel = Labels.Of(inputs[1]);

        // Two readings that follow each other visit only a thin diagonal, and the rule lies in their difference.
        if (Labels.UnitOf(inputs[0]) == Labels.UnitOf(inputs[1]) && Correlation.Pearson(across, up) > 0.97)
        {
            up = [.. across.Zip(up, (a, b) => a - b)];
            upLabel = $"{inputs[0]} − {upLabel}";
        }

        Axis x = Spanning(Labels.Of(inputs[0]), across);
        Axis y = Spanning(upLabel, up);
        static int Cell(Axis axis, double value) =>
            Math.Min((int)(Cells * (value - axis.Min!.Value) / (axis.Max!.Value - axis.Min.Value)), Cells - 1);
        double[,] means = new double[Cells, Cells];
        double[,] counts = new double[Cells, Cells];
        for (int i = 0; i < traps.Length; i++)
        {
            (int column, int row) = (Cell(x, across[i]), Cell(y, up[i]));
            means[column, row] += traps[i];
            counts[column, row]++;
        }

        for (int i = 0; i < means.Length; i++) means[i / Cells, i % Cells] /= counts[i / Cells, i % Cells];
        string others = inputs.Count > 2 ? $" The other inputs ({string.Join(", ", inputs.Skip(2))}) are averaged over." : "";
        return new(Name, Title,
            $"The colour shows where the trap went, on average, for each pair of readings. Blank pairs never occurred.{others}",
            x, y, [])
        {
            Map = new(Labels.NewTrap, means),
        };
    }

    private static Axis Spanning(string label, double[] values)
    {
        (double min, double max) = (values.Min(), values.Max());
        double room = max > min ? 0.02 * (max - min) : Math.Max(1, Math.Abs(max));
        return new(label, Min: min - room, Max: max + room);
    }

    private static double Move(Explanation explanation, params ReadOnlySpan<double> readings) =>
        Math.Clamp(explanation.Protocol.Evaluate(readings), -explanation.Apparatus.Travel, explanation.Apparatus.Travel);
}
