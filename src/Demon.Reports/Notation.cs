using System.Globalization;

namespace Demon.Reports;

/// <summary>Numbers as a physicist writes them.</summary>
internal static class Notation
{
    private const string Missing = "—";

    /// <summary>At most so many significant digits, with a power of ten where the number is very large or very small.</summary>
    public static string Number(double value, int digits = 4)
    {
        if (double.IsNaN(value)) return Missing;
        if (double.IsInfinity(value)) return value > 0 ? "∞" : "−∞";
        if (value == 0) return "0";
        string[] parts = value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture).Split('E');
        decimal mantissa = decimal.Parse(parts[0], CultureInfo.InvariantCulture);
        int power = int.Parse(parts[1], CultureInfo.InvariantCulture);
        if (power is >= -4 and < 6) return Minus(Trimmed(mantissa * (decimal)Math.Pow(10, power)));
        return mantissa == 1 ? PowerOfTen(power) : $"{Minus(Trimmed(mantissa))}×{PowerOfTen(power)}";
    }

    /// <summary>A value and its standard error, both rounded to the error's second digit.</summary>
    public static string WithError(double value, double error)
    {
        if (!double.IsFinite(value) || !double.IsFinite(error) || error <= 0) return Number(value, 5);
        int decimals = 1 - (int)Math.Floor(Math.Log10(error));
        if (decimals is < 0 or > 8)
        {
            int digits = (int)Math.Clamp(Math.Floor(Math.Log10(Math.Abs(value))) + decimals + 1, 2, 10);
            return $"{Number(value, digits)} ± {Number(error, 2)}";
        }

        string Fixed(double number) => Minus(number.ToString($"F{decimals}", CultureInfo.InvariantCulture));
        return $"{Fixed(value)} ± {Fixed(error)}";
    }

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string PowerOfTen(int power) =>
        "10" + string.Concat(power.ToString(CultureInfo.InvariantCulture).Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));

    private static string Trimmed(decimal number) => number.ToString("0.################", CultureInfo.InvariantCulture);

    private static string Minus(string number) => number.Replace('-', '−');
}
