using Demon.Calibration.Fitting;

namespace Demon.Calibration.Reading;

/// <summary>Reads a spectrum that an instrument or a script has computed.</summary>
internal sealed class SpectrumReader(NumberTable table, ColumnChoice columns, SignalUnit unit, List<string> warnings)
{
    public const int MaxRows = 1 << 21;

    /// <summary>The rates are those that the samples behind the spectrum are said to have.</summary>
    public Spectrum Read(IReadOnlyList<double> rates, CancellationToken cancellation)
    {
        double hertz = HertzInUnit();
        RowReader rows = table.Rows(columns.Axis, columns.Signal, warnings);
        List<Bin> bins = [];
        long? firstZero = null;
        bool isTwoSided = false;
        while (rows.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            isTwoSided |= rows.Axis < 0;
            if (rows.Axis <= 0) continue;
            double power = PowerIn(rows);
            if (power == 0) firstZero ??= rows.Position;
            else bins.Add(new Bin(rows.Axis * hertz, power, rows.Position));
            if (bins.Count > MaxRows)
                throw new BadInputException($"{table.Name} has more than {MaxRows} frequencies. Average them, or give the trace itself.");
        }

        if (firstZero is { } zero) warnings.Add($"{rows.Place(zero)}: the spectrum is 0. Such rows are left out.");
        if (isTwoSided) warnings.Add("The spectrum has negative frequencies, so it is taken as two-sided: its positive half is doubled.");
        if (bins.Count < Spectrum.MinBins)
            throw new BadInputException($"{table.Name} has {bins.Count} usable frequencies. A spectrum needs at least {Spectrum.MinBins}.");

        bins.Sort((one, other) => (one.Frequency, one.Position).CompareTo((other.Frequency, other.Position)));
        RequireDistinct(bins, rows);
        double? rate = RateAmong(rates, bins[^1].Frequency);
        double sides = isTwoSided ? 2 : 1;
        return Spectrum.OfInstrument([.. bins.Select(bin => bin.Frequency)], [.. bins.Select(bin => sides * bin.Power)], rate);
    }

    private double HertzInUnit()
    {
        if (columns.Axis is not { } axis)
            throw new BadInputException($"{table.Name} is a spectrum by its unit, but has no column of frequencies. Add one.");
        if (UnitWords.Parse(axis.Label.Unit) is { Dimension: Dimension.Frequency } known) return known.ToSi(1);
        if (axis.Label.Unit != "")
        {
            throw new BadInputException(
                $"{table.Name} is a spectrum, but column {axis} has the unit \"{Spelling.Excerpt(axis.Label.Unit)}\". " +
                "Write Hz, kHz or MHz.");
        }

        warnings.Add($"Column {axis} has no unit, and is taken for frequencies in Hz.");
        return 1;
    }

    private double PowerIn(RowReader row)
    {
        double power = unit.PowerOf(row.Value);
        if ((row.Value >= 0 || unit.Form == SignalForm.Decibels) && double.IsFinite(power)) return power;
        throw new BadInputException(
            $"{row.Place(row.Position)}: {NumberText.Rounded(row.Value)} cannot be a value of a spectrum. If the file is in decibels or " +
            "is a trace, say so with --unit, as in --unit dBV/Hz or --unit nm.");
    }

    private static void RequireDistinct(List<Bin> bins, RowReader rows)
    {
        for (int i = 1; i < bins.Count; i++)
        {
            if (bins[i].Frequency != bins[i - 1].Frequency) continue;
            throw new BadInputException(
                $"{rows.Place(bins[i].Position)}: the frequency {NumberText.Rounded(bins[i].Frequency)} Hz stands twice. " +
                "Keep one spectrum in the file, with enough digits to tell its frequencies apart.");
        }
    }

    /// <summary>A spectrum ends at half its rate, which rules out the slower of the rates in a header.</summary>
    private double? RateAmong(IReadOnlyList<double> rates, double highest)
    {
        const double Rounding = 1.001;
        if (rates.Count == 0) return null;
        double[] possible = [.. rates.Where(rate => 2 * highest <= Rounding * rate)];
        if (possible is [var only]) return only;
        if (possible is [])
        {
            throw new BadInputException(
                $"{table.Name} goes up to {NumberText.Rounded(highest)} Hz, more than half the sampling rate of " +
                $"{NumberText.Rounded(rates.Max())} Hz. Give the right --rate, or cut off the mirrored half.");
        }

        warnings.Add($"The file states several sampling rates, {HeaderFacts.Listed(possible)}, so none is used. Give --rate.");
        return null;
    }

    private readonly record struct Bin(double Frequency, double Power, long Position);
}
