namespace Demon.Calibration.Reading;

/// <summary>
/// The length that a unit of a detector's signal stands for. Where Per is <see cref="SignalUnit.None"/>, that unit is whichever the
/// recording has.
/// </summary>
internal sealed record DetectorSensitivity(double Metres, SignalUnit Per)
{
    /// <summary>A larger plain number was hardly meant in metres.</summary>
    private const double MostPlainMetres = 1e-3;

    /// <summary>Reads "11.04 nm/V", "0.09 V/nm", "2 pm/count", "2 pm", or a plain number of metres.</summary>
    /// <exception cref="FormatException">With a message that continues the name of the value.</exception>
    public static DetectorSensitivity Parse(string text)
    {
        (string digits, string symbol) = Quantity.Split(text);
        double size = Math.Abs(NumberText.Parse(digits) ?? 0);
        DetectorSensitivity? sensitivity = symbol.Split('/').Select(SignalUnit.Parse).ToArray() switch
        {
            [{ Symbol: "" }] when size < MostPlainMetres => new(size, SignalUnit.None),
            [{ Kind: SignalKind.Length } length] => new(size * length.Size, SignalUnit.None),
            [{ Kind: SignalKind.Length } length, { Kind: not SignalKind.Length } signal] => new(size * length.Size, signal),
            [{ Kind: not SignalKind.Length } signal, { Kind: SignalKind.Length } length] => new(length.Size / size, signal),
            _ => null,
        };

        return size > 0 && sensitivity is not null ? sensitivity : throw new FormatException(
            $"must be a length for a unit of the signal, such as \"11.04 nm/V\" or \"2 pm/count\", not \"{Spelling.Excerpt(text)}\".");
    }

    /// <summary>The metres in one of a recording's unit; null if this is the sensitivity of another kind of signal.</summary>
    public double? MetresIn(SignalUnit unit)
    {
        if (Per.Symbol == "" || unit.Symbol == "") return Metres;
        return unit.Kind == Per.Kind ? Metres * unit.Size / Per.Size : null;
    }
}
