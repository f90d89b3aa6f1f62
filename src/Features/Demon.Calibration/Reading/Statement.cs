namespace Demon.Calibration.Reading;

/// <summary>
/// A value that a file gives beside its recordings, with its unit: a line of a header, an attribute, or a variable of one number. The scope
/// is the path of the group or array that holds it, and is empty for the whole file.
/// </summary>
internal sealed record Statement(string Scope, string Key, string Value)
{
    /// <summary>
    /// The statements that concern a signal, in sets from the nearest to the farthest. A statement belongs to the nearest group around
    /// it that holds a column. So <c>settings/rate</c> concerns every signal, and <c>run1/settings/rate</c> only those of <c>run1</c>.
    /// </summary>
    public static Statement[][] About(Column signal, IReadOnlyList<Column> columns, IReadOnlyList<Statement> statements)
    {
        HashSet<string> owners = ["", .. columns.SelectMany(column => Lineage(column.Path))];
        ILookup<string, Statement> byOwner = statements.ToLookup(statement => Lineage(statement.Scope).First(owners.Contains));
        return [.. Lineage(signal.Path).Select(owner => byOwner[owner].ToArray())];
    }

    public static string PathOf(string group, string name) => group == "" ? name : $"{group}/{name}";

    /// <summary>A path and each group around it, ending with the empty path of the whole file.</summary>
    public static IEnumerable<string> Lineage(string path)
    {
        for (; path != ""; path = GroupOf(path)) yield return path;
        yield return "";
    }

    public static string GroupOf(string path) => path[..Math.Max(0, path.LastIndexOf('/'))];

    public static string NameOf(string path) => path[(path.LastIndexOf('/') + 1)..];
}
