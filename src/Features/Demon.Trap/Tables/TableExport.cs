using System.Globalization;
using Demon.Experiments.Runs;
using Demon.Physics;
using Demon.Physics.Protocols;

namespace Demon.Trap.Tables;

/// <summary>A protocol as a look-up table, and what it and the table attain on the same noise.</summary>
internal sealed record ExportedTable(string Csv, IReadOnlyList<TableAxis> Axes, PowerResult Table, PowerResult Original)
{
    /// <summary>The power that a table may lose, in kT/t_r, before the user is warned.</summary>
    private const double Tolerance = 0.001;

    /// <summary>How much power the table loses; 0 if the protocol itself has no steady state.</summary>
    public double Loss => !Original.Stable ? 0 : Original.Power - Table.Power ?? double.PositiveInfinity;

    /// <summary>The table is as good as a finer one could be shown to be.</summary>
    public bool IsFaithful => Math.Abs(Loss) <= Math.Max(Tolerance / 4, Error);

    public bool LosesPower => Loss > Math.Max(Tolerance, 3 * Error);

    /// <summary>This bounds the error of the loss: the common noise cancels unless the two trajectories part.</summary>
    private double Error => Math.Sqrt(2) * Original.PowerError ?? 0;
}

/// <summary>Evenly spaced points of one input, in the table's own units.</summary>
internal sealed record TableAxis(string Input, string Unit, double From, double To, int Points)
{
    /// <summary>Rounded to twelve digits of the range, so that the file says 0.3 and not 0.30000000000000004.</summary>
    public double[] Grid()
    {
        int decimals = 12 - (int)Math.Floor(Math.Log10(Math.Max(Math.Abs(From), Math.Abs(To))));
        string format = "F" + Math.Max(0, decimals).ToString(CultureInfo.InvariantCulture);
        return [.. Enumerable.Range(0, Points).Select(i =>
            double.Parse(double.Lerp(From, To, i / (Points - 1.0)).ToString(format, CultureInfo.InvariantCulture),
                CultureInfo.InvariantCulture) + 0.0)];
    }
}

/// <summary>Samples a protocol of one or two inputs on an even grid.</summary>
internal sealed class TableExport
{
    /// <summary>The default range, in root mean squares of a reading: a Gaussian one leaves it twice in a billion events.</summary>
    private const double Reach = 6;

    private readonly PowerExperiment experiment;
    private readonly IReadOnlyList<Input> inputs;
    private readonly TableLayout layout;

    public TableExport(PowerExperiment experiment, IReadOnlyList<string> ranges, string? points, string? units)
    {
        (this.experiment, inputs) = (experiment, experiment.Shape.Inputs);
        if (experiment.Shape.StateCount > 0)
            throw new BadInputException($"A {experiment.Kind.Name} protocol has a memory, which a table cannot hold. Use --format c.");
        if (inputs.Count > 2)
            throw new BadInputException(
                $"A table has one or two inputs, and this protocol has {inputs.Count}. Use --format c, which takes any.");
        layout = new TableLayout(inputs, experiment.Scale, ranges, points, units);
    }

    /// <summary>Unless the user gave its size, the grid is refined until the table keeps the protocol's power.</summary>
    public async Task<ExportedTable> MakeAsync(RunContext context)
    {
        PowerResult original = (PowerResult)await Measuring.MeasureAsync(experiment, context);
        (double From, double To)[] ranges = [.. inputs.Select((input, i) => layout.Ranges[i] ?? Visited(input, original))];
        long events = original.Events;
        ExportedTable? exported = null;
        foreach (int[] points in Sizes())
        {
            TableAxis[] axes = [.. inputs.Select((input, i) =>
                new TableAxis(input.ToString(), layout.UnitOf(input).Symbol, ranges[i].From, ranges[i].To, points[i]))];
            string csv = Sample(axes, context.Interruption);

            // Measured as read back, so that the figure is that of the file.
            Protocol table = TableFile.Parse(csv, "the table", experiment.Scale);
            PowerExperiment asTable = experiment with { Shape = table.Shape, Parameters = table.Parameters };
            PowerResult attained = (PowerResult)await Measuring.MeasureAsync(asTable, context);
            exported = new ExportedTable(csv, axes, attained with { Events = events += attained.Events }, original);
            if (exported.IsFaithful) break;
        }

        return exported!;
    }

    private int[][] Sizes()
    {
        if (layout.Points is { } given) return [given];
        if (experiment.Kind.TableSizes is { } own) return own;
        return inputs.Count == 1 ? [[257], [1025], [TableLayout.FinestAxis]] : [[65, 65], [129, 129], [257, 257], [513, 513]];
    }

    private (double, double) Visited(Input input, PowerResult measured)
    {
        if (!measured.Stable)
            throw new BadInputException(
                $"This protocol has no steady state, and so no range that it visits. Give one: --range {input}=-5:5");
        Apparatus apparatus = experiment.Apparatus;
        double unit = layout.UnitOf(input).Size;
        if (experiment.Kind.HasTwoTraps && input.Sensor == Sensor.Trap && measured.TrapRms > 0)
            return (-measured.TrapRms.Value / unit, measured.TrapRms.Value / unit);
        double Read(double? rms, double noise) => Reach * Math.Abs(apparatus.Gain) * double.Hypot(rms!.Value, noise);
        double reach = input.Sensor switch
        {
            Sensor.Position => Read(measured.XRms, apparatus.PositionNoise),
            Sensor.Velocity => Read(measured.VRms, apparatus.VelocityNoise),
            _ => Math.Min(Reach * measured.TrapRms!.Value, apparatus.Travel),
        };

        // Rounded up, to two digits.
        reach = (reach > 0 ? reach : 1) / unit;
        double digit = Math.Pow(10, Math.Floor(Math.Log10(reach)) - 1);
        reach = double.Parse(NumberText.Rounded(Math.Ceiling(reach / digit - 1e-9) * digit), CultureInfo.InvariantCulture);
        return (-reach, reach);
    }

    private string Sample(TableAxis[] axes, CancellationToken interruption)
    {
        double[][] grids = [.. axes.Select(axis => axis.Grid())];
        double[] sizes = [.. inputs.Select(input => layout.UnitOf(input).Size)];
        (string symbol, double size) = layout.UnitOf(null);
        double travel = experiment.Apparatus.Travel;
        Protocol protocol = experiment.Protocol;
        object?[] Row(double[] point)
        {
            interruption.ThrowIfCancellationRequested();
            double trap = Math.Clamp(protocol.Evaluate([.. point.Zip(sizes, (value, unit) => value * unit)]), -travel, travel);
            return [.. point.Cast<object>(), trap / size + 0.0];
        }

        static string Named(string name, string unit) => unit == "" ? name : $"{name} ({unit})";
        return Csv.Format(
            [.. axes.Select(axis => Named(axis.Input, axis.Unit)), Named(TableColumn.Output, symbol)],
            grids[0].SelectMany(first => grids.Length == 1 ? [Row([first])] : grids[1].Select(second => Row([first, second]))));
    }
}
