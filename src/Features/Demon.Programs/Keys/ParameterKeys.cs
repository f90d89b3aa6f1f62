using Demon.Physics.Formulas;

namespace Demon.Programs.Keys;

/// <summary>Reads [parameters], in which the user chooses the names. Each field is a key, such as parameters.k.min.</summary>
internal static class ParameterKeys
{
    public const string Section = "parameters";
    public const int MostValues = 10_000;

    public static readonly Key Any = new($"{Section}.{Key.AnyName}", "") { KeepsEmptyTable = true };

    private const string Example = "k = { start = 1, min = 0, max = 10 }";

    // The first mutation is this share of the range between two limits, or else of the start.
    private const double ShareOfRange = 0.2;
    private const double ShareOfStart = 0.3;

    private static readonly Limits Limit = new(double.NegativeInfinity, double.PositiveInfinity);
    private static readonly Limits Steps = new(1e-300, ProtocolKeys.Magnitude.Most);

    private static readonly OrderedDictionary<string, string> Fields = new()
    {
        ["size"] = "elements of the vector",
        ["type"] = "real, integer",
        ["scale"] = "linear, log",
        ["min"] = "least value",
        ["max"] = "greatest value",
        ["start"] = "first value",
        ["step"] = "first mutation",
        ["value"] = "it is held at this",
    };

    public static List<Parameter> Read(RawSettings settings, Setting anchor)
    {
        List<Parameter> parameters =
            [.. settings.Settings.Where(setting => setting.Key.Section == Section).GroupBy(NameOf).Select(ReadParameter)];
        if (parameters.Sum(parameter => parameter.Size) > MostValues)
            throw anchor.Refusal($"has more than {MostValues} numbers in [parameters], which is the limit.");
        if (parameters.SelectMany(parameter => parameter.Elements).All(element => element.IsHeld))
            throw anchor.Refusal($"has nothing to search. Add a section [parameters], with a line such as {Example}.");
        return parameters;
    }

    /// <summary>Refuses a value that the element cannot have.</summary>
    public static double Checked(Element element, double value, Setting setting)
    {
        string fault = $"gives {element.Name} the value {NumberText.Exact(value)}";
        if (element.IsLog && value <= 0) throw setting.Refusal($"{fault}, but a logarithmic parameter must be positive.");
        if (value < element.Least || value > element.Most)
        {
            throw setting.Refusal(
                $"{fault}, outside its limits of {NumberText.Exact(element.Least)} and {NumberText.Exact(element.Most)}. " +
                "Move it between them, or widen the limits.");
        }

        bool isWhole = double.IsInteger(value) && Math.Abs(value) <= Element.LargestInteger;
        return isWhole || !element.IsInteger ? value : throw setting.Refusal($"{fault}, but an integer needs a whole number up to 1e14.");
    }

    private static string NameOf(Setting setting) => setting.Key.Leaf.Split('.')[0];

    private static string FieldOf(Setting setting)
    {
        if (setting.Key.Leaf.Split('.', 2) is not [_, var typed])
        {
            throw setting.Refusal(
                $"needs fields, as in {Example}, or {{ value = 1 }} to hold it still. On a command line, set {setting.Key.Name}.start=1.");
        }

        string field = typed.ToLowerInvariant();
        return Fields.ContainsKey(field) ? field
            : throw setting.Refusal($"is no field of a parameter. {Spelling.Suggest(field, Fields.Keys)}");
    }

    private static Parameter ReadParameter(IGrouping<string, Setting> settings)
    {
        string name = settings.Key;
        Dictionary<string, Setting> given = [];
        foreach (Setting setting in settings) given[FieldOf(setting)] = setting;

        Setting? list = given.Values.FirstOrDefault(setting => setting.Value is object[]);
        int size = (int?)given.GetValueOrDefault("size")?.Whole(1, MostValues) ?? list?.Items().Length ?? 1;
        bool isVector = given.ContainsKey("size") || list is not null;
        if (given.Values.FirstOrDefault(setting => setting.Value is object[] items && (items.Length != size || size == 0)) is { } other)
            throw other.Refusal($"must have one number, or a list of {Math.Max(1, size)}: one for each element of {name}.");

        Element[] elements = [.. Enumerable.Range(0, size).Select(i => ReadElement(isVector ? $"{name}[{i}]" : name, given, i))];
        IEnumerable<(Key, object?)> stated = Fields.Where(field => given.ContainsKey(field.Key))
            .Select(field => (new Key($"{Section}.{name}.{field.Key}", field.Value), (object?)given[field.Key].Value));
        return new Parameter(name, isVector, elements, [.. stated]);
    }

    private static Element ReadElement(string name, Dictionary<string, Setting> given, int index)
    {
        double? Number(string field, Limits limits) => given.GetValueOrDefault(field) is not { } setting ? null
            : (setting.Value is object[] items ? setting with { Value = items[index] } : setting).Number(limits);
        bool isLog = given.GetValueOrDefault("scale")?.Choice("linear", "log") == "log";
        bool isInteger = given.GetValueOrDefault("type")?.Choice("real", "integer") == "integer";

        double least = Number("min", Limit) ?? (isLog ? (isInteger ? 1 : 0) : double.NegativeInfinity);
        var element = new Element(name, least, Number("max", Limit) ?? double.PositiveInfinity, isLog, isInteger);
        if (element.Least > element.Most || double.IsPositiveInfinity(element.Least) || double.IsNegativeInfinity(element.Most))
            throw (given.GetValueOrDefault("max") ?? given["min"]).Refusal($"leaves {name} no value. Put min below max.");
        foreach (string field in (string[])["min", "max"])
        {
            if (Number(field, Limit) is { } limit && double.IsFinite(limit)) Checked(element, limit, given[field]);
        }

        if (Number("value", ProtocolKeys.Magnitude) is { } held)
            return element with { Least = held, Most = held, Start = Checked(element, held, given["value"]), Step = 1 };

        double start = Number("start", ProtocolKeys.Magnitude) is { } typed ? Checked(element, typed, given["start"]) : Middle(element);
        double? step = Number("step", Steps);
        if (isLog && step is { } plain) step = PortableMath.Log(1 + plain / start);
        return element with { Start = start, Step = step is > 0 ? step.Value : UsualStep(element, start) };
    }

    /// <summary>The middle of the limits. Without both, it is the value nearest to 0, or for a logarithmic element to 1.</summary>
    private static double Middle(Element element)
    {
        double middle = (element.GeneOf(element.Least) + element.GeneOf(element.Most)) / 2;
        return element.ValueOf(double.IsFinite(middle) ? middle : 0);
    }

    private static double UsualStep(Element element, double start)
    {
        double range = element.GeneOf(element.Most) - element.GeneOf(element.Least);
        if (double.IsFinite(range) && range > 0) return ShareOfRange * range;
        return element.IsLog || start == 0 ? 1 : Math.Max(ShareOfStart * Math.Abs(start), element.IsInteger ? 1 : 0);
    }
}
