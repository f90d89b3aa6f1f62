using System.Globalization;

namespace Demon.Experiments.Text;

/// <summary>Error bars and SI values for a person to read: in plain ASCII for a console, or typeset for a report.</summary>
internal abstract class NumberFormat
{
    private const int DigitsOfAnError = 2;

    public static NumberFormat Plain { get; } = new PlainFormat();

    public static NumberFormat Typeset { get; } = new TypesetFormat();

    protected abstract string PlusOrMinus { get; }

    /// <summary>An error that needs more decimals is shown with a power of ten.</summary>
    protected abstract int MostDecimals { get; }

    /// <summary>At most so many significant digits, with a power of ten where the number is very large or very small.</summary>
    public abstract string Number(double value, int digits = 4);

    public static string PowerOfTen(int power) =>
        "10" + string.Concat(power.ToString(CultureInfo.InvariantCulture).Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));

    /// <summary>Significant digits that an exact value needs to be compared with a measured one. At high Q both start 0.99999.</summary>
    public static int DigitsToCompare(double? exact, double? error)
    {
        if (exact is not > 0 || error is not > 0) return 5;
        return (int)Math.Clamp(Exponent(exact.Value) - Exponent(error.Value) + 1, 5, 14);
    }

    /// <summary>A value and its standard error, both rounded to the error's second digit.</summary>
    public string WithError(double value, double error)
    {
        if (!double.IsFinite(value) || !double.IsFinite(error)) return Number(value, 5);
        if (error <= 0) return WithoutError(value);

        int decimals = DigitsOfAnError - 1 - (int)Exponent(error);
        if (decimals < 0 || decimals > MostDecimals)
        {
            int digits = (int)Math.Clamp(Exponent(value) + decimals + 1, 2, 10);
            return $"{Number(value, digits)} {PlusOrMinus} {Number(error, DigitsOfAnError)}";
        }

        string Fixed(double number) => Signed(number.ToString($"F{decimals}", CultureInfo.InvariantCulture));
        return $"{Fixed(value)} {PlusOrMinus} {Fixed(error)}";
    }

    /// <summary>Such as "2.7 nm"; null where the value is unknown or infinite.</summary>
    public string? Si(double? value, string unit, double error = double.NaN)
    {
        if (value is not { } number || !double.IsFinite(number)) return null;

        // A value that rounds up to 1000 takes the next prefix.
        int thousands = number == 0 ? 0 : (int)Math.Floor(Math.Log10(Math.Abs(number) * 1.00005) / 3);
        (string prefix, int power) = Prefix(thousands, unit);
        double size = Math.Pow(1000, power);
        string digits = error > 0 ? WithError(number / size, error / size) : Number(number / size);
        return $"{digits} {prefix}{unit}";
    }

    protected abstract string WithoutError(double value);

    protected abstract string Signed(string number);

    /// <summary>The prefix for a value of about 1000 to this power, and the power that the prefix stands for.</summary>
    protected abstract (string Prefix, int Power) Prefix(int thousands, string unit);

    private static double Exponent(double value) => Math.Floor(Math.Log10(Math.Abs(value)));

    private sealed class PlainFormat : NumberFormat
    {
        private const string SmallPrefixes = "munpfa";

        protected override string PlusOrMinus => "+/-";

        protected override int MostDecimals => 13;

        public override string Number(double value, int digits = 4) => NumberText.Rounded(value, digits);

        protected override string WithoutError(double value) => $"{NumberText.Rounded(value)} +/- 0";

        protected override string Signed(string number) => number;

        // Watts are too small for a prefix that people know.
        protected override (string Prefix, int Power) Prefix(int thousands, string unit) =>
            thousands >= 0 || -thousands > SmallPrefixes.Length || unit == "W" ? ("", 0) : ($"{SmallPrefixes[-thousands - 1]}", thousands);
    }

    private sealed class TypesetFormat : NumberFormat
    {
        private static readonly string[] Prefixes = ["y", "z", "a", "f", "p", "n", "µ", "m", "", "k", "M", "G"];

        protected override string PlusOrMinus => "±";

        protected override int MostDecimals => 8;

        public override string Number(double value, int digits = 4)
        {
            if (double.IsNaN(value)) return "—";
            if (double.IsInfinity(value)) return value > 0 ? "∞" : "−∞";
            if (value == 0) return "0";
            string[] parts = value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture).Split('E');
            decimal mantissa = decimal.Parse(parts[0], CultureInfo.InvariantCulture);
            int power = int.Parse(parts[1], CultureInfo.InvariantCulture);
            if (power is >= -4 and < 6) return Trimmed(mantissa * (decimal)Math.Pow(10, power));
            return mantissa == 1 ? PowerOfTen(power) : $"{Trimmed(mantissa)}×{PowerOfTen(power)}";
        }

        protected override string WithoutError(double value) => Number(value, 5);

        protected override string Signed(string number) => number.Replace('-', '−');

        protected override (string Prefix, int Power) Prefix(int thousands, string unit)
        {
            int none = Array.IndexOf(Prefixes, "");
            int power = Math.Clamp(thousands, -none, Prefixes.Length - 1 - none);
            return (Prefixes[none + power], power);
        }

        private string Trimmed(decimal number) => Signed(number.ToString("0.################", CultureInfo.InvariantCulture));
    }
}
