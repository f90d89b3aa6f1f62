namespace Demon.Experiments.Settings;

/// <summary>What resuming a run may do with a key.</summary>
internal enum OnResume
{
    /// <summary>Generations already run depend on it.</summary>
    Fixed,

    /// <summary>It only says how far to go or how finely to measure.</summary>
    Changeable,
}

/// <summary>
/// A key of the experiment file. Keys of one name are equal, so two scenarios may each declare it with their own default and limits.
/// </summary>
/// <param name="name">With its section: "feedback.delay".</param>
/// <param name="comment">What a written file says beside it.</param>
internal class Key(string name, string comment) : IEquatable<Key>
{
    /// <summary>The leaf of a key that stands for all keys of a section or a table in which the user chooses the names.</summary>
    public const string AnyName = "*";

    public string Name => name;

    public string Comment => comment;

    /// <summary>The value shown, commented out, where a written file has none.</summary>
    public string? Example { get; init; }

    /// <summary>The unit of a plain number, as a figure's axis names it.</summary>
    public string? Unit { get; init; }

    public OnResume OnResume { get; init; }

    /// <summary>False for a key that only describes other values, and so leaves the identity of a stored run alone.</summary>
    public bool IsInIdentity { get; init; } = true;

    /// <summary>Whether it says what this machine runs. It is then read from TOML alone, and never from a copy of another's file.</summary>
    public bool IsLocal { get; init; }

    /// <summary>Whether it holds a protocol's parameters or says what they belong to, so that <c>train --from</c> replaces it.</summary>
    public bool GivesParameters { get; init; }

    /// <summary>Whether a null in JSON means "none". Elsewhere it is a lost number, and the default would be a silent misreading.</summary>
    public bool MayBeNull { get; init; }

    /// <summary>The value that it gets if its section stands in a file with no key, for a section whose presence has a meaning.</summary>
    public object? OfEmptySection { get; init; }

    /// <summary>For a pattern, whether a name with an empty table counts, and has that table as its value.</summary>
    public bool KeepsEmptyTable { get; init; }

    /// <summary>How many items of a long list a written file puts on a line; 0 keeps the list on one line.</summary>
    public int ItemsOnALine { get; init; }

    /// <summary>What a file without this key means, as a file would state it. Stored runs rely on it: never change it.</summary>
    public virtual object? WrittenDefault => null;

    /// <summary>Empty for the keys above the first section.</summary>
    public string Section => Name[..Math.Max(0, Name.IndexOf('.'))];

    public string Leaf => Name[(Name.IndexOf('.') + 1)..];

    /// <summary>Whether it ends in <see cref="AnyName"/>.</summary>
    public bool IsPattern => Name.EndsWith("." + AnyName, StringComparison.Ordinal);

    /// <summary>What precedes the chosen name in the keys of a pattern, with its dot.</summary>
    public string Prefix => Name[..^AnyName.Length];

    public static bool operator ==(Key? left, Key? right) => left?.Name == right?.Name;

    public static bool operator !=(Key? left, Key? right) => !(left == right);

    public bool Equals(Key? other) => this == other;

    public override bool Equals(object? obj) => Equals(obj as Key);

    public override int GetHashCode() => Name.GetHashCode(StringComparison.Ordinal);

    public override string ToString() => Name;

    /// <summary>Whether this declaration is the one for that key.</summary>
    public bool Covers(Key key) => this == key || (IsPattern && key.Name.StartsWith(Prefix, StringComparison.Ordinal));

    /// <summary>The key of this pattern for a name that the user chose.</summary>
    public Key Named(string chosen) =>
        new(Prefix + chosen, Comment) { MayBeNull = MayBeNull, OnResume = OnResume, GivesParameters = GivesParameters };

    /// <summary>The part that the user chose, in a key of this pattern.</summary>
    public string ChosenIn(Key key) => key.Name[Prefix.Length..];
}

/// <summary>A key with a type, limits and a default.</summary>
internal sealed class Key<T>(string name, KeyType<T> type, T otherwise, string comment) : Key(name, comment)
{
    public override object? WrittenDefault => type.Write(otherwise);

    /// <summary>The key's value in these settings, or its default.</summary>
    public T In(RawSettings settings) => settings[this] is { } given ? type.Read(given) : otherwise;

    /// <summary>The key with a value as a file would state it.</summary>
    public (Key Key, object? Value) Holding(T value) => (this, type.Write(value));
}
