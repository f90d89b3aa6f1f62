namespace Demon.Physics.Formulas;

/// <summary>These functions in double precision give the same bits on every machine, as a platform's own do not.</summary>
internal static class PortableMath
{
    // Each constant is a double and what that double lacks.
    private const double Ln2 = 0.6931471805599453;
    private const double Ln2Rest = 2.3190468138462996e-17;
    private const double PiRest = 1.2246467991473532e-16;

    public static double Exp(double x)
    {
        if (double.IsNaN(x)) return x;
        if (Math.Abs(x) > 750) return x < 0 ? 0 : double.PositiveInfinity;
        double doublings = Math.Round(x / Ln2);
        double rest = Math.FusedMultiplyAdd(-doublings, Ln2, x) - doublings * Ln2Rest;
        double sum = 1;
        for (int k = 14; k >= 1; k--) sum = 1 + sum * (rest / k);
        return Math.ScaleB(sum, (int)doublings);
    }

    /// <summary>1 − exp(−x), with its precision kept at small x.</summary>
    public static double OneMinusExp(double x) => x < 1e-3 ? x * (1 - x / 2 * (1 - x / 3 * (1 - x / 4))) : 1 - Exp(-x);

    public static double Log(double x)
    {
        if (x == 0) return double.NegativeInfinity;
        if (!(x > 0)) return double.NaN;
        if (double.IsInfinity(x)) return x;

        // x = 2^e m with m near 1, and ln m = 2 artanh((m − 1)/(m + 1)).
        int exponent = Math.ILogB(x);
        if (Math.ScaleB(x, -exponent) > Math.Sqrt(2)) exponent++;
        double mantissa = Math.ScaleB(x, -exponent);
        double ratio = (mantissa - 1) / (mantissa + 1);
        double sum = 0;
        for (int k = 21; k >= 1; k -= 2) sum = 1.0 / k + sum * ratio * ratio;
        return exponent * Ln2 + 2 * ratio * sum;
    }

    public static double Sin(double x) => ShiftedSine(x, 0);

    public static double Cos(double x) => x == 0 ? 1 : ShiftedSine(x, 0.5);

    public static double Tanh(double x)
    {
        double lost = OneMinusExp(2 * Math.Abs(x));
        return Math.CopySign(lost / (2 - lost), x);
    }

    /// <summary>A negative number has whole powers only.</summary>
    public static double Power(double x, double exponent)
    {
        if (!double.IsInteger(exponent) || Math.Abs(exponent) > int.MaxValue) return Exp(exponent * Log(x));
        double product = 1;
        for (int rest = (int)Math.Abs(exponent); rest > 0; rest /= 2)
        {
            if (rest % 2 == 1) product *= x;
            x *= x;
        }

        return exponent < 0 ? 1 / product : product;
    }

    /// <summary>sin(x + shift × π).</summary>
    private static double ShiftedSine(double x, double shift)
    {
        double halfTurns = Math.Round(x / Math.PI + shift);
        double rest = Math.FusedMultiplyAdd(shift - halfTurns, Math.PI, x) + (shift - halfTurns) * PiRest;
        double sum = 1;
        for (int k = 22; k >= 2; k -= 2) sum = 1 - sum * (rest * rest / (k * (k + 1)));
        return double.IsEvenInteger(halfTurns) ? rest * sum : -rest * sum;
    }
}
