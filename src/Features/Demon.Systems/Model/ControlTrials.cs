using Demon.Physics.Formulas;

namespace Demon.Systems.Model;

/// <summary>Lists values of the controls at which to try a formula. They depend on the task alone.</summary>
internal static class ControlTrials
{
    private const int RandomSettings = 64;

    // A control without a limit is tried up to this far from its start.
    private const double Farthest = 1e4;

    /// <summary>Each control in turn is at each limit that it has, and the others are at their start.</summary>
    public static IEnumerable<double[]> AtLimits(PotentialTask task) =>
        from entry in task.Controls.Index()
        where !entry.Item.IsFixed
        from limit in new[] { entry.Item.Min, entry.Item.Max }.Where(double.IsFinite)
        select WithOne(task, entry.Index, limit);

    /// <summary>The plainest values come first: the start, the end, and one control moved at a time. Then all move together.</summary>
    public static IEnumerable<double[]> Everywhere(PotentialTask task)
    {
        yield return task.StartValues();
        yield return task.EndValues();
        if (task.Controls.All(control => control.IsFixed)) yield break;

        foreach ((int index, Control control) in task.Controls.Index())
        {
            double[] moves = [1, -1, 100, -100];
            double[] values = [.. moves.Select(move => control.Limit(control.Start + move)), Lowest(control), Highest(control)];
            foreach (double value in values.Distinct().Where(value => value != control.Start)) yield return WithOne(task, index, value);
        }

        yield return [.. task.Controls.Select(Lowest)];
        yield return [.. task.Controls.Select(Highest)];
        var random = new Random(1);
        for (int draw = 0; draw < RandomSettings; draw++)
        {
            yield return [.. task.Controls.Select(control => random.Next(2) == 0 ? Lowest(control) : Highest(control))];
            yield return [.. task.Controls.Select(control => Between(control, random))];
        }
    }

    /// <summary>Continues a sentence with the values of the controls that are not constants, if there are any.</summary>
    public static string When(PotentialTask task, double[] values)
    {
        string[] parts = [.. task.Controls.Zip(values).Where(pair => !pair.First.IsFixed)
            .Select(pair => $"{pair.First.Name} = {NumberText.Rounded(pair.Second, 4)}")];
        return parts.Length == 0 ? "" : $" when {string.Join(", ", parts)}";
    }

    private static double[] WithOne(PotentialTask task, int index, double value)
    {
        double[] values = task.StartValues();
        values[index] = value;
        return values;
    }

    private static double Lowest(Control control) => double.IsFinite(control.Min) ? control.Min : control.Start - Farthest;

    private static double Highest(Control control) => double.IsFinite(control.Max) ? control.Max : control.Start + Farthest;

    /// <summary>Half of the values are spread evenly over the range. The others lie from 0.1 to 100 away from the start.</summary>
    private static double Between(Control control, Random random)
    {
        double share = random.NextDouble();
        if (random.Next(2) == 0) return Lowest(control) + share * (Highest(control) - Lowest(control));
        double distance = 0.1 * PortableMath.Power(1000, share);
        return control.Limit(control.Start + (random.Next(2) == 0 ? distance : -distance));
    }
}
