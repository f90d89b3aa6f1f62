using System.Globalization;
using Demon.Experiments.Text;
using Demon.Experiments.Units;

namespace Demon.Experiments.Settings;

/// <summary>One value as the user gave it, and the means to read it as what its key needs.</summary>
/// <param name="Key">What it sets.</param>
/// <param name="Value">A long, a double, a bool, a string, an <see cref="InlineTable"/>, or an object[] of those.</param>
/// <param name="Origin">Where it stands, for messages: "lab.toml, line 7" or "--set".</param>
internal sealed record Setting(Key Key, object Value, string Origin)
{
    /// <summary>A comment that starts with this word marks the value on its line as a guess.</summary>
    public const string AssumedMark = "ASSUMED";

    /// <summary>Whether it bears the <see cref="AssumedMark"/>.</summary>
    public bool IsAssumed { get; init; }

    /// <summary>What a path in the value is relative to.</summary>
    public string Folder { get; init; } = "";

    /// <summary>Higher for a value laid over others, as --set is over a file.</summary>
    public int Layer { get; init; }

    public bool IsAutomatic => Value is string text && text.Trim().Equals("auto", StringComparison.OrdinalIgnoreCase);

    /// <summary>Whether the value is a number with a unit, such as "28 us", or holds one.</summary>
    public bool HasUnit => Value switch
    {
        string text => text.Any(char.IsDigit) && NumberText.Parse(text) is null,
        object[] => Items().Any(item => item.HasUnit),
        InlineTable table => table.Values.Any(value => (this with { Value = value }).HasUnit),
        _ => false,
    };

    private string Shown => Spelling.Excerpt(TomlText.Of(Value));

    /// <param name="problem">Continues the key's name: "must be positive."</param>
    public BadInputException Refusal(string problem) => new($"{Origin}: {Key.Name} {problem}");

    public bool Truth() => Value switch
    {
        bool truth => truth,
        string text when bool.TryParse(text, out bool truth) => truth,
        _ => throw Refusal($"must be true or false, not {Shown}."),
    };

    public string Text() => Value switch
    {
        string text when string.IsNullOrWhiteSpace(text) => throw Refusal("is empty."),
        string text when !text.Contains('\0') => text.Trim(),
        _ => throw Refusal($"must be text in quotes, not {Shown}."),
    };

    public string FilePath() => Path.Combine(Folder, Text());

    /// <summary>One of the words, whatever its letter case and punctuation.</summary>
    public string Choice(params string[] words)
    {
        return words.FirstOrDefault(Is)
            ?? throw Refusal($"cannot be {Shown}. {Spelling.Suggest(Value as string ?? "", words)}");
    }

    /// <summary>Whether the value is this word, whatever its letter case and punctuation.</summary>
    public bool Is(string word)
    {
        static string Letters(string text) => string.Concat(text.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        return Letters(word) == Letters(Value as string ?? "");
    }

    public long Whole(long least, long most)
    {
        long? whole = Value as long?;
        if (Value is string text && long.TryParse(text, CultureInfo.InvariantCulture, out long parsed) && !text.Contains(','))
            whole = parsed;
        double number = whole is null && Value is double or string ? Quantity(null).Number : double.NaN;
        if (double.IsInteger(number) && Math.Abs(number) <= 1L << 53) whole = (long)number;
        return whole >= least && whole <= most ? whole.Value
            : throw Refusal(FormattableString.Invariant($"must be a whole number from {least:N0} to {most:N0}, not {Shown}."));
    }

    public double Number(Limits limits) => Within(Quantity(null).Number, limits);

    /// <summary>A plain number as it is, or one with a unit in SI.</summary>
    public double Si(Dimension dimension, Limits limits) => Within(Quantity(dimension).Value, limits);

    /// <summary>A plain number as it is, or one with a unit in <paramref name="multiple"/> times the paper's unit.</summary>
    public double Reduced(Dimension dimension, SiScale scale, Limits limits, double multiple = 1)
    {
        if (dimension == Dimension.Time && Period.CountIn(this) is { } periods)
            return WithinOnceReduced(periods.Quantity(null).Number * Math.Tau / multiple, limits);

        Quantity quantity = Quantity(dimension);
        if (quantity.Unit is null && quantity.Number > 0 && quantity.Number < limits.Least)
            throw Refusal($"must be {limits}, not {Shown}. {Unit.HowToGiveSi(dimension)}");
        if (quantity.Unit is null || quantity.Number == 0) return Within(quantity.Number, limits);
        return WithinOnceReduced(quantity.Value / (Explained(() => scale.PaperUnit(dimension)) * multiple), limits);
    }

    /// <summary>The items of a list. A single value stands for a list of one.</summary>
    public Setting[] Items() => Value switch
    {
        object[] items => [.. items.Select(item => this with { Value = item })],
        string text when text.Contains(',') => throw Refusal($"is a list, which needs brackets: [{Spelling.Excerpt(text)}]."),
        _ => [this],
    };

    private Quantity Quantity(Dimension? dimension) => Value switch
    {
        long whole => new Quantity(whole, null),
        double number => new Quantity(number, null),
        string text => Explained(() => Units.Quantity.Parse(text, dimension)),
        _ => throw Refusal($"must be a number, not {Shown}."),
    };

    private double WithinOnceReduced(double reduced, Limits limits)
    {
        // A delay of "28 us" at an interval of "28 us" is one interval, not one and a rounding error.
        if (Math.Abs(reduced - Math.Round(reduced)) < 1e-14 * reduced) reduced = Math.Round(reduced);
        return limits.Hold(reduced) ? reduced
            : throw Refusal($"must be {limits} in the paper's units, and {Shown} is {NumberText.Rounded(reduced)}.");
    }

    // Adding zero turns −0 into 0, so that equal experiments are written alike.
    private double Within(double value, Limits limits) =>
        limits.Hold(value) ? value + 0.0 : throw Refusal($"must be {limits}, not {Shown}.");

    private T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (FormatException error)
        {
            throw Refusal(error.Message);
        }
    }
}
