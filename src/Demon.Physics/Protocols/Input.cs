using System.Globalization;
using System.Text.Json.Serialization;
using System.Text.RegularExpressions;

namespace Demon.Physics.Protocols;

/// <summary>What a protocol can read.</summary>
internal enum Sensor
{
    Position,
    Velocity,

    /// <summary>The trap's position before the move. The controller knows it at once and without noise.</summary>
    Trap,

    /// <summary>The share of a timed task's duration that has passed.</summary>
    Time,

    /// <summary>A named control's value before it is set anew. It is known as the trap's position is.</summary>
    Control,
}

/// <summary>A sensor's reading as it was <paramref name="Age"/> events ago: <c>x</c>, <c>v</c>, <c>trap</c>, <c>x[-1]</c> …</summary>
internal readonly partial record struct Input(Sensor Sensor, int Age = 0)
{
    public const int MaxAge = 16;

    private static readonly string[] Names = ["x", "v", "trap", "t", "control"];

    public static Input X => new(Sensor.Position);

    public static Input V => new(Sensor.Velocity);

    public static Input Trap => new(Sensor.Trap);

    /// <summary>For <see cref="Sensor.Control"/>, this is the control's place among the controls.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public int Control { get; init; }

    [JsonIgnore]
    public bool IsReading => Sensor is Sensor.Position or Sensor.Velocity;

    /// <summary>Reads a name in any letter case. It fails for an age above <see cref="MaxAge"/>.</summary>
    public static bool TryParse(string text, out Input input)
    {
        Match match = Pattern().Match(text);
        int age = match.Groups[2].Success ? int.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture) : 0;
        input = new Input((Sensor)Array.IndexOf(Names, match.Groups[1].Value.ToLowerInvariant()), age);
        return match.Success && age <= MaxAge;
    }

    /// <exception cref="ArgumentException">The text names no input.</exception>
    public static Input Parse(string text) => TryParse(text, out Input input)
        ? input
        : throw new ArgumentException($"'{text}' is no input. Use x, v or trap, or an older reading from x[-1] to x[-{MaxAge}].");

    /// <summary>How many events ago this reading was the newest taken, the apparatus's delay included.</summary>
    public int Lag(Apparatus apparatus) => Age + (IsReading ? apparatus.WholeDelay : 0);

    public override string ToString() => Age == 0 ? Names[(int)Sensor] : $"{Names[(int)Sensor]}[-{Age}]";

    [GeneratedRegex(@"^\s*(x|v|trap)\s*(?:\[\s*(?:0|[-−]\s*([0-9]{1,4}))\s*\])?\s*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Pattern();
}
