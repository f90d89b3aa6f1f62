using Demon.Experiments.Units;

namespace Demon.Experiments.Settings;

/// <summary>
/// The keys that fill one record. Each is declared once, with the property that holds it, and its default is that property's. Keys are
/// read and written in the order of their declaration.
/// </summary>
/// <param name="defaults">The record of a file that sets none of the keys.</param>
internal sealed class KeyGroup<TRecord>(TRecord defaults)
{
    private readonly List<Field> fields = [];

    public IEnumerable<Key> Keys => fields.Select(entry => entry.Key);

    public Key<T> Add<T>(
        string name, KeyType<T> type, string comment, Func<TRecord, T> get, Func<TRecord, T, TRecord> set,
        OnResume onResume = OnResume.Fixed, string? unit = null, string? example = null, object? ofEmptySection = null)
    {
        T otherwise = get(defaults);
        var key = new Key<T>(name, type, otherwise, comment)
        {
            OnResume = onResume,
            Unit = unit,
            Example = example,
            OfEmptySection = ofEmptySection,
            MayBeNull = type.Write(otherwise) is null,
        };
        fields.Add(new Field(key, (record, setting, _) => set(record, type.Read(setting)), record => type.Write(get(record))));
        return key;
    }

    /// <summary>A key that may carry an SI unit, and is kept in the paper's units.</summary>
    /// <param name="name">With its section.</param>
    /// <param name="type">Its dimension and limits.</param>
    /// <param name="comment">What a written file says beside it.</param>
    /// <param name="get">Reads the property.</param>
    /// <param name="set">Changes the property.</param>
    /// <param name="unitSize">
    /// The key's unit in the paper's unit of that dimension, by default 1. It may depend on the keys declared before this one.
    /// </param>
    /// <param name="example">With one, the key is written only where it differs from its default, and is otherwise shown so.</param>
    public Key AddDimensional(
        string name, DimensionalType type, string comment, Func<TRecord, double> get, Func<TRecord, double, TRecord> set,
        Func<TRecord, double>? unitSize = null, string? example = null)
    {
        double otherwise = get(defaults);
        var key = new Key<double>(name, KeyType.Number(type.Limits.Least, type.Limits.Most), otherwise, comment)
        {
            Unit = type.Unit,
            Example = example,
            MayBeNull = double.IsInfinity(otherwise),
        };
        DimensionalValue ValueOf(TRecord record) => new(key, type, get(record), unitSize?.Invoke(record) ?? 1);
        TRecord Read(TRecord record, Setting setting, SiScale scale) => set(record, ValueOf(record).Read(setting, scale));
        fields.Add(new Field(key, Read, record => example is not null && get(record) == otherwise ? null : get(record), ValueOf));
        return key;
    }

    /// <summary>A key whose value has several parts, which may carry SI units.</summary>
    public Key AddCompound(Key key, Func<TRecord, Setting, SiScale, TRecord> read, Func<TRecord, object?> write)
    {
        fields.Add(new Field(key, read, write));
        return key;
    }

    public TRecord Read(RawSettings settings, SiScale scale) => Read(settings, scale, defaults);

    /// <summary>The same, laid over another record than the defaults.</summary>
    public TRecord Read(RawSettings settings, SiScale scale, TRecord record)
    {
        foreach (Field field in fields)
        {
            if (settings[field.Key] is { } setting) record = field.Read(record, setting, scale);
        }

        return record;
    }

    /// <summary>Lays a setting of another name over a record, as if it were one of this key.</summary>
    public TRecord ReadAs(Key key, Setting setting, SiScale scale, TRecord record) =>
        fields.Single(entry => entry.Key == key).Read(record, setting, scale);

    /// <summary>Every key with its value as a plain file would state it, or null.</summary>
    public IEnumerable<(Key Key, object? Value)> Write(TRecord record) => fields.Select(field => (field.Key, field.Write(record)));

    /// <summary>The values that may carry an SI unit.</summary>
    public IEnumerable<DimensionalValue> DimensionalValues(TRecord record) =>
        fields.Select(field => field.Dimensional?.Invoke(record)).OfType<DimensionalValue>();

    private sealed record Field(
        Key Key, Func<TRecord, Setting, SiScale, TRecord> Read, Func<TRecord, object?> Write,
        Func<TRecord, DimensionalValue>? Dimensional = null);
}
