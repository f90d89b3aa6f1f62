using Demon.Experiments.Sections;
using Demon.Experiments.Settings;
using Demon.Experiments.Text;
using Demon.Physics.Protocols;

namespace Demon.Feedback;

/// <summary>Each value of protocol.kind has one.</summary>
internal interface IProtocolKind
{
    string Name { get; }
}

/// <summary>Reads what [protocol] has in common wherever there is feedback.</summary>
internal static class ProtocolReading
{
    public static Key KindKey(IEnumerable<IProtocolKind> kinds) => new("protocol.kind", string.Join(", ", kinds.Select(kind => kind.Name)));

    /// <summary>Finds the kind that a setting names, or null without a setting.</summary>
    public static TKind? KindOf<TKind>(Setting? stated, IEnumerable<TKind> kinds)
        where TKind : class, IProtocolKind =>
        stated is null ? null : KeyType.Choice([.. kinds.Select(kind => (kind.Name, kind))]).Read(stated);

    /// <summary>Drops the parameters of a protocol that an override changes, and says so unless the overrides bring new ones.</summary>
    public static RawSettings WithoutParameters(RawSettings given, RawSettings overrides, Setting change, List<string> notes)
    {
        if (given[ProtocolKeys.Parameters] is { } dropped && overrides[ProtocolKeys.Parameters] is null)
            notes.Add(ProtocolKeys.NoteOnDropped(dropped, change));
        return given.Without(ProtocolKeys.Parameters);
    }

    /// <summary>Reads a list of inputs. A name for which <paramref name="parse"/> gives null is refused with the choices.</summary>
    public static List<Input> Inputs(Setting given, Func<string, Input?> parse, Func<Input, string> nameOf, string choices, Input example)
    {
        List<Input> inputs = [];
        foreach (string name in given.Items().Select(item => item.Text()))
        {
            Input input = parse(name)
                ?? throw given.Refusal($"cannot hold \"{Spelling.Excerpt(name)}\". {choices} from x[-1] to x[-{Input.MaxAge}].");
            if (inputs.Contains(input)) throw given.Refusal($"holds {nameOf(input)} twice.");
            inputs.Add(input);
        }

        return inputs.Count > 0 ? inputs : throw given.Refusal($"must name at least one input, such as [\"{example}\"].");
    }
}
