using ScottPlot;
using ScottPlot.TickGenerators;

namespace Demon.Reports.Figures;

/// <summary>The limits and ticks of an axis, in the plot's coordinates: powers of ten on a logarithmic one.</summary>
internal sealed record Scale(Axis Axis, double From, double To)
{
    public static Scale Of(Axis axis, IEnumerable<double> values, double margin)
    {
        if (axis.Categories is { } names) return new(axis, -0.5, names.Count - 0.5);
        double[] shown = [.. values.Where(axis.Shows).Select(axis.Position).DefaultIfEmpty(0)];
        double from = axis.Min is { } min ? axis.Position(min) : shown.Min(), to = axis.Max is { } max ? axis.Position(max) : shown.Max();
        double size = Math.Max(Math.Abs(from), Math.Abs(to));
        if (!(to - from > 1e-9 * size))
        {
            double half = axis.Log || size == 0 ? 0.5 : 0.1 * size;
            return new(axis, Math.Min(from, to) - half, Math.Max(from, to) + half);
        }

        double room = margin * (to - from);
        return new(axis, axis.Min is null ? from - room : from, axis.Max is null ? to + room : to);
    }

    /// <summary>Where to draw a value. One far off the panel is drawn nearer, since Skia drops a path with huge coordinates.</summary>
    public double Place(double value)
    {
        double far = 100 * (To - From);
        return Axis.Shows(value) ? Math.Clamp(Axis.Position(value), From - far, To + far) : From - far;
    }

    public void SetTicks(IAxis axis)
    {
        axis.TickLabelStyle.FontSize = 13;
        axis.TickGenerator = Axis.Categories is { } names ? Named(names, axis)
            : !Axis.Log ? new NumericAutomatic { LabelFormatter = Linear, TickDensity = 0.8 }
            : To - From > 0.7 ? Decades() : RoundValues();
    }

    private static NumericManual Named(IReadOnlyList<string> names, IAxis axis)
    {
        const int CharactersAcross = 70;
        int room = Math.Max(CharactersAcross / names.Count, 6), every = (room * names.Count + CharactersAcross - 1) / CharactersAcross;
        var ticks = new NumericManual();
        for (int i = 0; i < names.Count; i += every) ticks.AddMajor(i, Drawing.Label(names[i], room));
        axis.MajorTickStyle.Length = 0;
        return ticks;
    }

    private NumericManual Decades()
    {
        var ticks = new NumericManual();
        int every = (int)Math.Ceiling((To - From) / 9);
        for (int power = (int)Math.Floor(From); power <= To; power++)
        {
            for (int digit = 1; digit <= (every == 1 ? 9 : 1); digit++)
            {
                double position = power + Math.Log10(digit);
                if (To - From < 2.2 && digit is 1 or 2 or 5) ticks.AddMajor(position, Notation.Number(Math.Pow(10, position), 1));
                else if (digit == 1 && power % every == 0) ticks.AddMajor(position, Notation.PowerOfTen(power));
                else ticks.AddMinor(position);
            }
        }

        return ticks;
    }

    /// <summary>Ticks for a logarithmic axis that spans too little for decades. Round exponents would give odd values.</summary>
    private NumericManual RoundValues()
    {
        const int MostTicks = 8;
        double least = Math.Pow(10, From), greatest = Math.Pow(10, To), finest = (greatest - least) / MostTicks;
        double decade = Math.Pow(10, Math.Floor(Math.Log10(finest)));
        double step = decade * (finest / decade) switch { <= 1 => 1, <= 2 => 2, <= 5 => 5, _ => 10 };
        var ticks = new NumericManual();
        for (int i = 0; i <= MostTicks; i++)
        {
            double value = (Math.Ceiling(least / step) + i) * step;
            if (value <= greatest) ticks.AddMajor(Math.Log10(value), Notation.Number(value, 10));
        }

        return ticks;
    }

    private string Linear(double value) => Math.Abs(value) < 1e-9 * (To - From) ? "0" : Notation.Number(value, 10);
}
