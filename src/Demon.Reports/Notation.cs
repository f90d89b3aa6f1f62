using System.Globalization;
using Demon.Experiments.Text;

namespace Demon.Reports;

/// <summary>Short names for <see cref="NumberFormat.Typeset"/>, in which reports show every number.</summary>
internal static class Notation
{
    public static string Number(double value, int digits = 4) => NumberFormat.Typeset.Number(value, digits);

    public static string WithError(double value, double error) => NumberFormat.Typeset.WithError(value, error);

    public static string Count(long count) => count.ToString("N0", CultureInfo.InvariantCulture);

    /// <summary>"1 start" or "12 starts".</summary>
    public static string Counted(long count, string noun) => $"{Count(count)} {noun}{(count == 1 ? "" : "s")}";

    public static string Capitalised(string words) => char.ToUpperInvariant(words[0]) + words[1..];

    public static string PowerOfTen(int power) => NumberFormat.PowerOfTen(power);
}
