using System.Runtime.CompilerServices;
using Demon.Physics.Kernel;
using Demon.Systems.Model;

namespace Demon.Systems.Protocols;

/// <summary>Turns the parameters of a schedule into the value of each control in each step.</summary>
internal static class Schedules
{
    /// <summary>Gives all steps of the first control, then those of the second, and so on.</summary>
    public static double[] Table(PotentialTask task, ControlShape shape, ReadOnlySpan<double> parameters)
    {
        double[] table = new double[shape.Controls * task.Steps];
        for (int control = 0; control < shape.Controls; control++)
            Write(task, shape, parameters, control, table.AsSpan(control * task.Steps, task.Steps));
        return table;
    }

    [MethodImpl(Compile.Loop)]
    public static void Write(PotentialTask task, ControlShape shape, ReadOnlySpan<double> parameters, int control, Span<double> steps)
    {
        Control own = task.Controls[control];
        ReadOnlySpan<double> values = parameters.Slice(shape.FirstKnot(control, term: 0), shape.Knots.Length);
        if (shape.HasFreeTimes) InterpolateRoundCycle(values, parameters[shape.Coefficients..], steps);
        else Interpolate(values, shape.Knots, steps);
        foreach (ref double value in steps) value = own.Limit(value);
        if (!own.IsRateLimited) return;

        LimitRate(steps, own.MaxRate * task.Step, isCyclic: !task.Kind.HasDeadline);
        for (int step = 0; task.Kind.HasDeadline && step < steps.Length; step++)
        {
            double fromStart = own.MaxRate * task.Step * (step + 0.5);
            double toEnd = ReachOfEnd(task, own, step);
            steps[step] =
                Math.Clamp(Math.Clamp(steps[step], own.Start - fromStart, own.Start + fromStart), own.End - toEnd, own.End + toEnd);
        }
    }

    /// <summary>A step stands for its middle. From there a control can still reach its end, if it is no farther away than this.</summary>
    public static double ReachOfEnd(PotentialTask task, Control control, long step) =>
        control.MaxRate * task.Step * (task.Steps - step - 0.5);

    [MethodImpl(Compile.Loop)]
    private static void Interpolate(ReadOnlySpan<double> values, int[] knots, Span<double> steps)
    {
        for (int knot = 0; knot + 1 < knots.Length; knot++)
        {
            (int first, int length) = (knots[knot], knots[knot + 1] - knots[knot]);
            for (int i = 0; i < length; i++) steps[first + i] = values[knot] + (double)i / length * (values[knot + 1] - values[knot]);
        }

        steps[knots[^1]..].Fill(values[^1]);
    }

    /// <summary>
    /// Each step has the value of the line through the knots at its middle. A mean over the step would blunt a jump that falls within it.
    /// </summary>
    [MethodImpl(Compile.Loop)]
    private static void InterpolateRoundCycle(ReadOnlySpan<double> values, ReadOnlySpan<double> gaps, Span<double> steps)
    {
        // This keeps the sum positive where all gaps are 0.
        const double LeastGap = 1e-12;
        double total = 0;
        foreach (double gap in gaps) total += Math.Max(LeastGap, gap);
        double from = 0;
        int step = 0;
        for (int knot = 0; knot < values.Length; knot++)
        {
            double length = Math.Max(LeastGap, gaps[knot]) / total * steps.Length;
            double slope = (values[(knot + 1) % values.Length] - values[knot]) / length;
            for (; step + 0.5 < from + length; step++) steps[step] = values[knot] + slope * (step + 0.5 - from);
            from += length;
        }
    }

    /// <summary>
    /// Takes the mean of the highest slow curve below the steps and the lowest above them. Steps that are slow enough stay as they are, and
    /// a jump becomes a ramp that neither leads nor lags.
    /// </summary>
    [MethodImpl(Compile.Loop)]
    private static void LimitRate(Span<double> steps, double most, bool isCyclic)
    {
        double[] below = steps.ToArray();
        double[] above = steps.ToArray();
        void Follow(int step, int neighbour)
        {
            below[step] = Math.Min(below[step], below[neighbour] + most);
            above[step] = Math.Max(above[step], above[neighbour] - most);
        }

        int count = steps.Length;
        int passed = isCyclic ? 2 * count : count;
        for (int i = 1; i < passed; i++) Follow(i % count, (i - 1) % count);
        for (int i = passed - 2; i >= 0; i--) Follow(i % count, (i + 1) % count);
        for (int step = 0; step < count; step++) steps[step] = (below[step] + above[step]) / 2;
    }
}
