namespace Demon.Experiments.Settings;

/// <summary>An item of a list that has named fields, such as { quality = 25 }. Tables that are written alike are equal.</summary>
internal sealed class InlineTable : OrderedDictionary<string, object>
{
    public InlineTable()
    {
    }

    /// <summary>Of two fields of one name, the later holds.</summary>
    public InlineTable(IEnumerable<(string Name, object Value)> fields)
    {
        foreach ((string name, object value) in fields) this[name] = value;
    }

    public override bool Equals(object? obj) => obj is InlineTable other && TomlText.Of(this) == TomlText.Of(other);

    public override int GetHashCode() => Count;
}
