namespace Demon.Calibration.Reading;

/// <summary>Follows the times of a trace, and finds steps that are uneven by more than the rounding of the times explains.</summary>
internal sealed class TimeSteps(double[] preview)
{
    /// <summary>A step may differ from the usual one by this part of it.</summary>
    private const double Tolerance = 0.01;

    /// <summary>Times are taken to be written with at least five significant digits, unless all have fewer decimals.</summary>
    private const double CoarsestRelativeRounding = 1e-4;

    private readonly double usualStep = UsualStep(preview);
    private double finestRounding = double.MaxValue;
    private double first;
    private double last;
    private long count;

    /// <summary>It is taken from the first time to the last, which rounding hardly affects.</summary>
    public double MeanStep => Math.Abs(last - first) / (count - 1);

    /// <returns>What is wrong with the step to this row, or null.</returns>
    public string? Add(RowReader row)
    {
        const int RowsThatShowTheRounding = 16;
        double previous = last;
        last = row.Axis;
        if (count < RowsThatShowTheRounding) finestRounding = Math.Min(finestRounding, row.AxisRounding);
        if (count++ == 0)
        {
            first = last;
            return null;
        }

        double step = last - previous;
        double deviation = Math.Abs(step - usualStep);
        double allowed = Tolerance * Math.Abs(usualStep);
        if (deviation <= allowed) return null;

        // Where the last digit is as large as a step, a lost sample changes the step by just that digit, and must not pass for rounding.
        double rounding = Rounding(row, previous);
        bool couldHideGap = rounding > Math.Abs(usualStep) / 2;
        if (deviation < (couldHideGap ? rounding - allowed / 20 : rounding + allowed / 2)) return null;

        string jump = $"from {NumberText.Exact(previous)} to {NumberText.Exact(last)}, " +
            $"where the usual step is {NumberText.Rounded(usualStep, 4)}.";
        return (step / usualStep) switch
        {
            > 1.5 => $"there is a gap: the time jumps {jump}",
            <= 0 => $"the time does not advance: it goes {jump}",
            _ => $"the times are uneven: they go {jump}",
        };
    }

    /// <summary>
    /// The mean step without the gaps. Coarsely rounded times stand still for some rows, so the median alone will not do.
    /// </summary>
    private static double UsualStep(double[] times)
    {
        double[] steps = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
        double[] moves = [.. steps.Where(step => step != 0).Order()];
        if (moves.Length == 0) return 0;
        double median = moves[moves.Length / 2];
        double[] ordinary = [.. steps.Where(step => step / median is >= 0 and < 2.5)];

        // If nearly all steps agree, the few others are faults, not rounding.
        int alike = steps.Count(step => Math.Abs(step / median - 1) < Tolerance / 10);
        return alike > 0.99 * steps.Length ? median : ordinary.Average();
    }

    /// <summary>How far rounding can change a step. A time such as "0.5" has dropped its last zeros, and is finer than it looks.</summary>
    private double Rounding(RowReader row, double previous)
    {
        double size = Math.Max(Math.Abs(previous), Math.Abs(last));
        double written = Math.Min(row.AxisRounding, Math.Max(finestRounding, CoarsestRelativeRounding * size));

        // Negative times gain a decimal as they pass a power of ten.
        if (Math.Abs(previous) > Math.Abs(last) && Math.Floor(Math.Log10(Math.Abs(previous))) > Math.Log10(Math.Abs(last))) written *= 10;
        bool isSinglePrecision = (float)previous == previous && (float)last == last;
        double stored = isSinglePrecision ? float.BitIncrement((float)size) - size : double.BitIncrement(size) - size;
        return written + 2 * stored;
    }
}
