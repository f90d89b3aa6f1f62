using Demon.Calibration.Fitting;

namespace Demon.Calibration.Reading;

/// <summary>Reads a time trace into its spectrum, without ever holding all of it.</summary>
internal sealed class TraceReader(
    NumberTable table, ColumnChoice columns, HeaderFacts facts, CalibrationOptions options, List<string> warnings)
{
    private bool hasWarnedOfTimes;

    /// <summary>The seconds in a unit of the time column; null if the file does not say.</summary>
    private double? SecondsInUnit =>
        UnitWords.Parse(columns.Axis?.Label.Unit ?? "") is { Dimension: Dimension.Time } unit ? unit.ToSi(1) : null;

    public (Spectrum Spectrum, long Samples) Read(CancellationToken cancellation)
    {
        double? statedRate = options.Rate ?? (facts.Rates is [var only] ? only : null);
        if (statedRate is null) RequireUsableTimes();

        var periodogram = new Periodogram();
        var faults = new SampleFaults();
        TimeSteps? steps = columns.Axis is { } axis ? new TimeSteps(axis.Preview) : null;
        RowReader rows = table.Rows(columns.Axis, columns.Signal, warnings);
        while (rows.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            if (steps?.Add(rows) is { } fault) Report(rows, fault);
            periodogram.Add(rows.Value);
            faults.Add(rows.Value, rows.Position);
        }

        if (periodogram.Count < Periodogram.MinSamples)
            throw new BadInputException($"{table.Name} has {periodogram.Count} samples. A trace needs at least {Periodogram.MinSamples}.");
        Spectrum spectrum = periodogram.Finish(Rate(statedRate, steps)) ?? throw new BadInputException(
            $"Column {columns.Signal} of {table.Name} shows no motion. If another column is the position, give --column.");
        warnings.AddRange(faults.Warnings(rows));
        return (spectrum, periodogram.Count);
    }

    private void RequireUsableTimes()
    {
        string? lack = columns switch
        {
            _ when facts.Rates.Count > 1 && SecondsInUnit is null => $"states several sampling rates, {HeaderFacts.Listed(facts.Rates)}",
            { Axis: null } or { AxisKind: AxisKind.Counter } => "has no column of times, and no sampling rate in its header",
            { Axis.Label.Unit: not "" and var unit } when SecondsInUnit is null =>
                $"has times in the unknown unit \"{Spelling.Excerpt(unit)}\"",
            _ => null,
        };
        if (lack is not null) throw new BadInputException($"{table.Name} {lack}. Give the rate, as in --rate 10kHz.");
    }

    private void Report(RowReader row, string fault)
    {
        if (hasWarnedOfTimes) return;
        string message = $"{row.Place(row.Position)}: {fault}";
        if (options.Rate is null)
            throw new BadInputException($"{message} Cut the recording there, or give --rate to take the samples as evenly spaced.");
        warnings.Add($"{message} Since --rate is given, all samples are taken as evenly spaced.");
        hasWarnedOfTimes = true;
    }

    /// <summary>The option holds first, then times with a unit, then the header, and last times without a unit.</summary>
    private double Rate(double? stated, TimeSteps? steps)
    {
        if (steps is { MeanStep: > 0 } && SecondsInUnit is { } seconds)
        {
            double ofTimes = 1 / (steps.MeanStep * seconds);
            double chosen = options.Rate ?? ofTimes;
            if (stated is { } other && !hasWarnedOfTimes && !HeaderFacts.IsSameRate(other, ofTimes))
            {
                warnings.Add(
                    $"The times give a rate of {NumberText.Rounded(ofTimes)} Hz, but {(options.Rate is null ? "the header" : "--rate")} " +
                    $"gives {NumberText.Rounded(other)} Hz. The fit uses {NumberText.Rounded(chosen)} Hz.");
            }

            return chosen;
        }

        if (stated is { } rate) return rate;
        if (steps is not { MeanStep: > 0 })
            throw new BadInputException($"The times in {table.Name} do not advance. Give the rate, as in --rate 10kHz.");
        warnings.Add($"Column {columns.Axis} has no unit, and is taken for times in seconds. If that is wrong, give --rate.");
        return 1 / steps.MeanStep;
    }
}
