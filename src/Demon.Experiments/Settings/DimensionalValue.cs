using Demon.Experiments.Text;
using Demon.Experiments.Units;

namespace Demon.Experiments.Settings;

/// <summary>The type of a key that takes a plain number in the paper's units, or a quantity in SI.</summary>
/// <param name="Dimension">What it measures.</param>
/// <param name="Limits">Of the plain number.</param>
/// <param name="Unit">The name of the plain number's unit.</param>
internal sealed record DimensionalType(Dimension Dimension, Limits Limits, string Unit)
{
    /// <summary>A length in σ that may also be unlimited.</summary>
    public static DimensionalType Reach { get; } = new(Dimension.Length, new Limits(1e-9, double.PositiveInfinity), "σ");
}

/// <summary>The value of a key that may carry an SI unit.</summary>
/// <param name="Key">The key.</param>
/// <param name="Type">Its type.</param>
/// <param name="Value">The plain number.</param>
/// <param name="UnitSize">The plain number's unit, in the paper's unit of that dimension.</param>
internal sealed record DimensionalValue(Key Key, DimensionalType Type, double Value, double UnitSize)
{
    /// <summary>In the paper's units, the times, lengths and velocities of a feedback loop lie within a few decades of this.</summary>
    private const double Typical = 0.3;

    /// <summary>The same for a bandwidth, in multiples of the resonance.</summary>
    private const double TypicalBandwidth = 10;

    /// <summary>Where the scale is unknown, a length or a velocity below this looks like metres.</summary>
    private const double Tiny = 1e-6;

    /// <summary>What another setting of this key means, as a plain number.</summary>
    public double Read(Setting setting, SiScale scale) => setting.Reduced(Type.Dimension, scale, Type.Limits, UnitSize);

    /// <summary>Whether text such as "28 us" stands for exactly this value.</summary>
    public bool IsMeantBy(string text, SiScale scale)
    {
        try
        {
            return Read(new Setting(Key, text, ""), scale) == Value;
        }
        catch (BadInputException)
        {
            return false;
        }
    }

    /// <summary>Whether the number, taken as SI, would be clearly nearer to a typical size than it is as it stands.</summary>
    public bool WasProbablyMeantInSi(SiScale scale)
    {
        if (Value <= 0 || double.IsInfinity(Value)) return false;
        if (scale.PaperUnitIfKnown(Type.Dimension) is not { } paperUnit)
            return Type.Dimension is Dimension.Length or Dimension.Velocity && Value < Tiny;
        double typical = Type.Dimension == Dimension.Frequency ? TypicalBandwidth : Typical;
        double DecadesFromTypical(double size) => Math.Abs(Math.Log10(size / typical));
        return DecadesFromTypical(Value / paperUnit) + 0.5 < DecadesFromTypical(Value * UnitSize);
    }

    /// <summary>Such as "28.6 ns"; null for zero, for no limit, and where the oscillator's scale is unknown.</summary>
    public string? InSi(SiScale scale)
    {
        if (Value == 0) return null;
        return NumberFormat.Plain.Si(Value * UnitSize * scale.PaperUnitIfKnown(Type.Dimension), Unit.SymbolOf(Type.Dimension));
    }
}
