using System.Globalization;
using Demon.Experiments.Runs;
using Demon.Feedback;
using Demon.Systems.Keys;
using Demon.Systems.Model;
using Demon.Systems.Protocols;

namespace Demon.Systems.Exports;

/// <summary>Lists the forms in which a laboratory can take the controls of a potential.</summary>
internal static class PotentialExports
{
    public static IReadOnlyList<ExportFormat> Of(PotentialExperiment experiment) =>
    [
        new("steps", "a row for each interval", ["txt", "dat"], ["--points"], request => StepsAsync(experiment, request)),
        new("c", "a header", ["c", "h"], ["--name"], request => Task.FromResult(Header(experiment, request))),
    ];

    /// <summary>
    /// A schedule's mean over each of so many equal intervals, control by control. A mean keeps the area of a short kick.
    /// </summary>
    public static double[] Resample(PotentialExperiment experiment, int rows)
    {
        PotentialTask task = experiment.Task;
        double[] steps = Schedules.Table(task, experiment.Shape, experiment.Parameters);
        double[] values = new double[rows * task.Controls.Count];

        // Time is counted in units of which a step has `rows`, and a row has `task.Steps`.
        for (long row = 0; row < rows; row++)
        {
            long from = row * task.Steps;
            long to = from + task.Steps;
            for (long step = from / rows; step * rows < to; step++)
            {
                double share = (double)(Math.Min(to, (step + 1) * rows) - Math.Max(from, step * rows)) / task.Steps;
                for (int i = 0; i < task.Controls.Count; i++) values[i * rows + row] += share * steps[i * task.Steps + step];
            }
        }

        return [.. values.Select((value, i) => task.Controls[i / rows].Limit(value))];
    }

    private static Export Header(PotentialExperiment experiment, ExportRequest request)
    {
        if (experiment.Task.Controls.Count == 0) throw new BadInputException("There is nothing to export, since [controls] is empty.");
        string prefix = request.Name ?? CHeader.DefaultName;
        string function = $"{prefix}_controls";
        var header = new ControlHeader(experiment);
        string[] inputs = header.InputNames;
        string[] controls = ControlOrder.NamesOf(experiment.Task.Controls);
        string inputsText = inputs.Length == 0 ? "none" : string.Join(", ", inputs);
        return new Export(
            header.Format(prefix),
            new { Function = function, Inputs = inputs, Controls = controls },
            [("function", function), ("inputs", inputsText), ("controls", string.Join(", ", controls))]);
    }

    private static async Task<Export> StepsAsync(PotentialExperiment experiment, ExportRequest request)
    {
        PotentialTask task = experiment.Task;
        if (!task.Kind.HasDuration || !experiment.Shape.IsSchedule || task.Controls.Count == 0)
            throw new BadInputException(
                "Only the schedule of a timed task or a cycle is a list of steps. For this protocol, use --format c.");

        int rows = RowsOf(request.Points) ?? task.Steps;
        double[] values = Resample(experiment, rows);
        string[] columns = ControlOrder.NamesOf(experiment.Task.Controls);
        var export = new Export(
            StepsFile.Format(values, columns.Length),
            new { Points = rows, Columns = columns },
            [("rows", rows.ToString(CultureInfo.InvariantCulture)), ("columns", string.Join(", ", columns))]);
        if (rows % task.Steps == 0) return export;

        PotentialTask resampled = task with { Steps = rows };
        PotentialExperiment table = experiment with
        {
            Task = resampled,
            Shape = ControlShape.Schedule(resampled, rows),
            Grid = experiment.Grid with { Substeps = (int)Math.Ceiling((double)experiment.Grid.Substeps * task.Steps / rows) },
            Parameters = values,
        };
        Result measured = await Measuring.MeasureAsync(table, await request.StartComputingAsync());
        string warning = $"{rows} is no multiple of the {task.Steps} steps, so each row is a mean. These figures are those of the file.";
        return export with { Measured = measured with { Warnings = [.. measured.Warnings, warning] } };
    }

    private static int? RowsOf(string? points)
    {
        if (points is null) return null;
        if (NumberText.Parse(points) is { } rows and >= 1 and <= PotentialTask.MaxSteps && double.IsInteger(rows)) return (int)rows;
        throw new BadInputException($"--points must be a whole number from 1 to {PotentialTask.MaxSteps}, not {Spelling.Excerpt(points)}.");
    }
}
