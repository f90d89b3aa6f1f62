using Demon.Systems.Model;

namespace Demon.Systems.Keys;

/// <summary>
/// protocol.controls says to which control each parameter belongs. A list keeps its order when a tool sorts a file's keys.
/// </summary>
internal static class ControlOrder
{
    public static readonly Key Key = new("protocol.controls", "their order in parameters, exports and tables without a header")
    {
        IsInIdentity = false,
        GivesParameters = true,
    };

    private static readonly StringComparer Names = StringComparer.OrdinalIgnoreCase;

    /// <summary>Lists the controls that protocol.controls names, in its order, and then any others in the order of the file.</summary>
    public static List<Control> Apply(List<Control> controls, RawSettings settings)
    {
        if (settings[Key] is not { } given) return controls;
        string[] listed = NamesIn(given);
        if (listed.CountBy(name => name, Names).FirstOrDefault(pair => pair.Value > 1).Key is { } repeated)
            throw given.Refusal($"holds {repeated} twice.");

        string[] known = NamesOf(controls);
        bool describesParameters = settings[ProtocolKeys.Parameters]?.Layer <= given.Layer;
        if (describesParameters && !AreSame(listed, known))
        {
            throw given.Refusal(
                $"says that protocol.parameters is for {Listed(listed)}, but the controls are {Listed(known)}. " +
                "If a control was renamed, rename it here too. Other controls need other parameters.");
        }

        return [.. listed.Union(known, Names).SelectMany(name => controls.Where(control => Names.Equals(control.Name, name)))];
    }

    public static Setting? Change(RawSettings given, RawSettings overrides) =>
        overrides[Key] is { } change && given[Key] is { } old && !NamesIn(change).SequenceEqual(NamesIn(old), Names) ? change : null;

    /// <summary>Warns if parameters come without the list, from a file whose keys look sorted. Demon writes each start first.</summary>
    public static string? Doubt(RawSettings settings, PotentialTask task)
    {
        if (settings[Key] is not null || settings[ProtocolKeys.Parameters] is not { Layer: 0 } parameters) return null;
        string[] keys = [.. settings.Settings.Where(setting => setting.Layer == 0 && ControlKeys.Any.Covers(setting.Key))
            .Select(setting => setting.Key.Leaf)];
        bool isSorted = keys.SequenceEqual(keys.Order(StringComparer.Ordinal)) || keys.SequenceEqual(keys.Order(Names));
        if (task.Controls.Count < 2 || keys.Length == task.Controls.Count || !isSorted) return null;
        return $"{parameters.Origin}: protocol.parameters is taken to be for {Listed(NamesOf(task.Controls))}, in that order. " +
            "The file's keys look sorted, so it may have been trained in another. State the order of training in protocol.controls.";
    }

    /// <summary>Finds which control takes over from each trained one: that of its name, or else the next new one.</summary>
    public static string[] Successors(string[] trained, RawSettings settings, string origin, List<string> notes)
    {
        string[] present = ControlKeys.NamesIn(settings);
        if (present.Length != trained.Length)
        {
            throw new BadInputException(
                $"The protocol of {origin} sets {Listed(trained)}, but this experiment has {Listed(present)}. " +
                "Give it the same controls, or train without --from.");
        }

        Dictionary<string, string> renamed = trained.Except(present, Names).Zip(present.Except(trained, Names)).ToDictionary();
        notes.AddRange(renamed.Select(pair =>
            $"The protocol of {origin} has no control {pair.Value}, which therefore starts from the parameters of {pair.Key}."));
        return [.. trained.Select(name => renamed.GetValueOrDefault(name, name))];
    }

    /// <summary>Warns if two files of one run have the same controls in different orders.</summary>
    public static string? Conflict(PotentialTask one, string oneFile, PotentialTask other, string otherFile)
    {
        string[] these = NamesOf(one.Controls);
        string[] those = NamesOf(other.Controls);
        if (!AreSame(these, those) || these.SequenceEqual(those, Names)) return null;
        return $"{oneFile} has the controls in the order {Listed(these)}, and {otherFile} in the order {Listed(those)}. " +
            "The run's parameters are in the order in which it was trained. State that as protocol.controls in the file that was changed.";
    }

    public static string[] NamesOf(IEnumerable<Control> controls) => [.. controls.Select(control => control.Name)];

    private static string[] NamesIn(Setting list) => [.. list.Items().Select(item => item.Text())];

    private static bool AreSame(string[] these, string[] those) => these.ToHashSet(Names).SetEquals(those);

    private static string Listed(string[] names) => names.Length == 0 ? "no controls" : string.Join(", ", names);
}
