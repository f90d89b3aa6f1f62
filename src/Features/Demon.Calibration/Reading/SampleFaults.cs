namespace Demon.Calibration.Reading;

/// <summary>
/// Follows the samples of a trace, and finds glitches, dropouts and clipping. Each leaves a spectrum that the model fits well, with the
/// wrong noise or stiffness.
/// </summary>
internal sealed class SampleFaults
{
    /// <summary>A glitch is a step of so many root mean squares. Among 1e12 Gaussian steps, the largest is about 7.</summary>
    private const double GlitchSize = 10;

    /// <summary>A dropout lasts so many times as long as a value usually does, which with few digits is more than one sample.</summary>
    private const double DropoutLength = 100;

    /// <summary>A smaller share of lost or clipped samples changes the stiffness by less than 1%.</summary>
    private const double HarmlessShare = 0.002;

    /// <summary>Fewer may share the extreme value by rounding.</summary>
    private const int LeastClipped = 10;

    private long count;
    private long changes;
    private double squaredSteps;
    private (double Size, long Position) largestStep;
    private Repeats run = new(double.NaN, 0, 0);
    private Repeats longestRun;
    private Repeats lowest = new(double.PositiveInfinity, 0, 0);
    private Repeats highest = new(double.NegativeInfinity, 0, 0);

    public void Add(double value, long position)
    {
        double step = count++ == 0 ? 0 : Math.Abs(value - run.Value);
        if (step > 0) changes++;
        squaredSteps += step * step;
        if (step > largestStep.Size) largestStep = (step, position);

        run = run.With(value, position);
        if (run.Count > longestRun.Count) longestRun = run;
        if (value <= lowest.Value) lowest = lowest.With(value, position);
        if (value >= highest.Value) highest = highest.With(value, position);
    }

    public IEnumerable<string> Warnings(RowReader rows)
    {
        if (largestStep.Size > GlitchSize * Math.Sqrt(squaredSteps / changes))
        {
            yield return $"{rows.Place(largestStep.Position)}: the signal jumps by {NumberText.Rounded(largestStep.Size, 3)}, far more " +
                "than it usually does. A glitch makes the noise seem higher. Mend that value, or cut the recording there.";
        }

        Repeats extreme = highest.Count > lowest.Count ? highest : lowest;
        bool isClipped = extreme.Count >= Math.Max(LeastClipped, HarmlessShare * count);
        if (isClipped)
        {
            yield return $"{rows.Place(extreme.FirstPosition)}: {extreme.Count} samples have the extreme value " +
                $"{NumberText.Rounded(extreme.Value)}. If the detector saturates or loses samples, the stiffness and the noise are " +
                "wrong. Record with a range that suits the signal.";
        }

        double usualRun = (double)count / (changes + 1);
        bool hasDropout = longestRun.Count >= Math.Max(DropoutLength * usualRun, HarmlessShare * count);
        if (hasDropout && !(isClipped && longestRun.Value == extreme.Value))
        {
            yield return $"{rows.Place(longestRun.FirstPosition)}: the signal stays at {NumberText.Rounded(longestRun.Value)} for " +
                $"{longestRun.Count} samples. If those were lost, the stiffness and the noise are wrong. Cut the recording there.";
        }
    }

    private readonly record struct Repeats(double Value, long Count, long FirstPosition)
    {
        /// <summary>Another value starts a new count.</summary>
        public Repeats With(double value, long position) => value == Value ? this with { Count = Count + 1 } : new(value, 1, position);
    }
}
