using Demon.Experiments.Units;

namespace Demon.Experiments.Settings;

/// <summary>How the value of a key is read and checked, and how it is written back.</summary>
/// <param name="Read">Refuses a value of another type, or one beyond the limits.</param>
/// <param name="Write">Gives a <see cref="Setting.Value"/>, or null to leave the key out.</param>
internal sealed record KeyType<T>(Func<Setting, T> Read, Func<T, object?> Write);

/// <summary>The usual types of keys.</summary>
internal static class KeyType
{
    public static KeyType<bool> Truth { get; } = new(setting => setting.Truth(), truth => truth);

    public static KeyType<string?> Text { get; } = new(setting => setting.Text(), text => text);

    public static KeyType<int> Count(int least, int most) => new(setting => (int)setting.Whole(least, most), count => (long)count);

    public static KeyType<long> Whole(long least, long most) => new(setting => setting.Whole(least, most), whole => whole);

    /// <summary>A whole number, or null for "auto".</summary>
    public static KeyType<long?> WholeOrAutomatic(long least, long most) =>
        new(setting => setting.IsAutomatic ? null : setting.Whole(least, most), whole => (object?)whole ?? "auto");

    public static KeyType<double> Number(double least, double most) =>
        new(setting => setting.Number(new Limits(least, most)), number => number);

    /// <summary>A value in SI, with or without its unit; null where it is unknown.</summary>
    public static KeyType<double?> Si(Dimension dimension, double least, double most) =>
        new(setting => setting.Si(dimension, new Limits(least, most)), number => number);

    /// <summary>One of several words, each of which stands for a value.</summary>
    public static KeyType<T> Choice<T>(params (string Word, T Value)[] choices)
    {
        T Read(Setting setting)
        {
            string word = setting.Choice([.. choices.Select(choice => choice.Word)]);
            return choices.Single(choice => choice.Word == word).Value;
        }

        return new(Read, value => choices.Single(choice => EqualityComparer<T>.Default.Equals(choice.Value, value)).Word);
    }
}
